/* The calls that say what to do with signals, and that wait for them. */
#include "kernel/linux/process/process.h"
#include "kernel/linux/signal/calls.h"
#include "kernel/linux/time/clock.h"

int32_t sys_rt_sigaction(uint32_t signal, user_addr_t action, user_addr_t old, uint32_t set_bytes)
{
    enum { SA_EXPOSE_TAGBITS = 0x800 };
    const uint32_t known = SA_NOCLDSTOP | SA_NOCLDWAIT | SA_SIGINFO | SA_EXPOSE_TAGBITS | SA_RESTORER | SA_ONSTACK |
                           SA_RESTART | SA_NODEFER | SA_RESETHAND;
    struct signal_action after = {0};

    if (set_bytes != sizeof after.mask)
        return -EINVAL;
    if (action && !copy_from_user(&after, action, sizeof after))
        return -EFAULT;
    if (signal - 1 >= SIGNALS || (action && !blockable(signal_bit(signal))))
        return -EINVAL;
    const struct signal_action before = current_process()->signals.actions[signal - 1];
    after.flags &= known;
    after.mask = blockable(after.mask);
    if (action)
        signal_set_action(current_process(), signal, after);
    return old ? give_user(old, &before, sizeof before) : 0;
}

/* The sets have `set_bytes` bytes. The signals beyond those stay as they are. */
static int32_t change_mask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes)
{
    enum { BLOCK, UNBLOCK, SET };
    const uint64_t before = current_thread()->signals.blocked, beyond = ~(UINT64_MAX >> (64 - 8 * set_bytes));
    uint64_t given = 0;

    if (set && !copy_from_user(&given, set, set_bytes))
        return -EFAULT;
    if (set && how > SET)
        return -EINVAL;
    const uint64_t after[] = {[BLOCK] = before | given, [UNBLOCK] = before & ~given, [SET] = (before & beyond) | given};
    if (set)
        signal_set_mask(after[how]);
    return old ? give_user(old, &before, set_bytes) : 0;
}

int32_t sys_rt_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes)
{
    return set_bytes == sizeof(uint64_t) ? change_mask(how, set, old, set_bytes) : -EINVAL;
}

/* glibc's getcontext() and swapcontext() still use the call for 32 signals. */
int32_t sys_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old)
{
    return change_mask(how, set, old, sizeof(uint32_t));
}

int32_t sys_rt_sigpending(user_addr_t set, uint32_t set_bytes)
{
    const struct thread_signals *signals = &current_thread()->signals;
    const uint64_t pending = (signals->pending.set | current_process()->signals.pending.set) & signals->blocked;

    return set_bytes > sizeof pending ? -EINVAL : give_user(set, &pending, set_bytes);
}

int32_t sys_pause(void)
{
    while (!wait_on(NULL, 0))
        continue;
    return -EINTR;
}

int32_t sys_rt_sigsuspend(user_addr_t set, uint32_t set_bytes)
{
    if (!set)
        return set_bytes == sizeof(uint64_t) ? -EFAULT : -EINVAL;
    return signal_mask_for_call(set, set_bytes) ?: sys_pause();
}

int32_t sys_rt_sigtimedwait(user_addr_t set, user_addr_t info_at, user_addr_t timeout, uint32_t set_bytes, bool wide)
{
    struct thread_signals *signals = &current_thread()->signals;
    struct signal_info info;
    uint64_t wanted = 0;

    if (set_bytes != sizeof wanted)
        return -EINVAL;
    if (!copy_from_user(&wanted, set, sizeof wanted))
        return -EFAULT;
    const int64_t ns = timeout ? take_timespec(timeout, wide) : 0;
    if (ns < 0)
        return (int32_t)ns;

    const uint64_t deadline = timeout ? deadline_after((uint64_t)ns) : 0;
    int32_t error = 0;
    signals->awaited = blockable(wanted);
    while (!error && !signal_take(signals->awaited, &info))
        error = wait_on(NULL, deadline);
    signals->awaited = 0;
    signals_review(current_process());
    if (error)
        return error == -ETIMEDOUT ? -EAGAIN : -EINTR;
    return info_at && give_signal_info(info_at, &info) ? -EFAULT : (int32_t)info.signal;
}
