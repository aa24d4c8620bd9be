#include "kernel/linux/signal/signal.h"

#include "kernel/linux/process/process.h"

bool signal_is_ignored(const struct process *process, uint32_t signal)
{
    return process->actions[signal - 1].handler == SIG_IGN;
}

static bool does_nothing(const struct process *process, uint32_t signal)
{
    const bool harmless = (signal >= SIGCHLD && signal <= SIGURG) || signal == SIGWINCH;

    return signal_is_ignored(process, signal) || (harmless && process->actions[signal - 1].handler == SIG_DFL);
}

bool signal_is_pending(void)
{
    return current->killed || current_thread()->signals.pending & ~current_thread()->signals.blocked;
}

void signal_send(struct process *process, uint32_t signal, const char *reason)
{
    if (process_has_ended(process))
        return;
    struct task *task = CONTAINER(process->group.tasks.first, struct task, in_group);
    const bool blocked = task->thread->signals.blocked & signal_bit(signal);

    if (!blocked && does_nothing(process, signal))
        return;
    if (!blocked && process->actions[signal - 1].handler == SIG_DFL) {
        group_kill(&process->group, signal, reason ? reason : "a signal from a task");
        return;
    }
    task->thread->signals.pending |= signal_bit(signal);
    task_notify(task);
}

void signal_raise(uint32_t signal, const char *reason)
{
    signal_send(current_process(), signal, reason);
}

void signals_reset_handlers(struct process *process)
{
    for (size_t index = 0; index < SIGNALS; index++)
        process->actions[index] = (struct signal_action){.handler = process->actions[index].handler == SIG_IGN};
}

int32_t sys_rt_sigaction(uint32_t signal, user_addr_t action, user_addr_t old, uint32_t set_bytes)
{
    if (set_bytes != sizeof(uint64_t) || signal - 1 >= SIGNALS || (action && !blockable(signal_bit(signal))))
        return -EINVAL;
    const struct signal_action before = current_process()->actions[signal - 1];
    struct signal_action after = before;

    if (action && !copy_from_user(&after, action, sizeof after))
        return -EFAULT;
    current_process()->actions[signal - 1] = after;
    if (action && does_nothing(current_process(), signal))
        current_thread()->signals.pending &= ~signal_bit(signal);
    return old ? give_user(old, &before, sizeof before) : 0;
}

int32_t sys_rt_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes)
{
    enum { BLOCK, UNBLOCK, SET };
    const uint64_t before = current_thread()->signals.blocked;
    uint64_t given = 0;

    if (set_bytes != sizeof given || (set && how > SET))
        return -EINVAL;
    if (set && !copy_from_user(&given, set, sizeof given))
        return -EFAULT;
    if (set)
        current_thread()->signals.blocked = blockable(how == BLOCK     ? before | given
                                                      : how == UNBLOCK ? before & ~given
                                                                       : given);
    if (signal_is_pending())
        task_notify(current);
    return old ? give_user(old, &before, sizeof before) : 0;
}

int32_t sys_pause(void)
{
    while (!wait_on(NULL, 0))
        continue;
    task_notify(current);
    return -EINTR;
}

int32_t sys_rt_sigsuspend(user_addr_t set, uint32_t set_bytes)
{
    uint64_t given = 0;

    if (set_bytes != sizeof given)
        return -EINVAL;
    if (!copy_from_user(&given, set, sizeof given))
        return -EFAULT;
    current_thread()->signals.blocked_before_suspend = current_thread()->signals.blocked;
    current_thread()->signals.blocked = blockable(given);
    current_thread()->signals.suspended = true;
    return sys_pause();
}

/* There are no process groups, and no task is ever stopped. */
int32_t sys_kill(int32_t id, uint32_t signal)
{
    struct process *process = id > 0 ? process_find((uint32_t)id) : NULL;

    if (signal > SIGNALS || id <= 0)
        return -EINVAL;
    if (!process)
        return -ESRCH;
    if (signal >= SIGSTOP && signal <= SIGTTOU && process->actions[signal - 1].handler == SIG_DFL)
        return -EINVAL;
    if (signal)
        signal_send(process, signal, process == current_process() ? "a signal from itself, as from abort()" : NULL);
    return 0;
}
