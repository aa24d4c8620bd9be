#include "kernel/signal.h"

#include "kernel/scheduler.h"

enum { DEFAULT = 0, IGNORE = 1 };
enum { SA_RESTORER = 0x04000000, SA_RESTART = 0x10000000, SA_NODEFER = 0x40000000 };
#define SA_RESETHAND 0x80000000U
enum { USER_FLAGS = 0xdd5 }; /* the bits of eflags that a handler may change */

/* What a handler finds on its stack. `info` and `context` are laid out as on Linux. */
struct signal_frame {
    user_addr_t return_to;
    uint32_t signal;
    user_addr_t info_at, context_at;
    struct {
        uint32_t signal, error, code, address, rest[28];
    } info;
    struct {
        uint32_t flags, link, stack[3], gs, fs, es, ds;
        uint32_t general[8]; /* edi to eax, as `pusha` leaves them */
        uint32_t vector, error, eip, cs, eflags, esp, ss, floats_at, old_mask, cr2;
        uint64_t mask;
    } context;
    uint8_t floats[sizeof(struct float_state)];
    uint8_t return_code[8];
};

static uint64_t bit(uint32_t signal)
{
    return 1ULL << (signal - 1);
}

static uint64_t blockable(uint64_t set)
{
    return set & ~(bit(SIGKILL) | bit(SIGSTOP));
}

bool signal_is_ignored(const struct task *task, uint32_t signal)
{
    return task->signals.actions[signal - 1].handler == IGNORE;
}

static bool does_nothing(const struct task *task, uint32_t signal)
{
    const bool harmless = (signal >= SIGCHLD && signal <= SIGURG) || signal == SIGWINCH;

    return signal_is_ignored(task, signal) || (harmless && task->signals.actions[signal - 1].handler == DEFAULT);
}

bool signal_is_fatal(const struct task *task)
{
    return task->signals.fatal != 0;
}

bool signal_is_pending(const struct task *task)
{
    return task->signals.fatal || task->signals.pending & ~task->signals.blocked;
}

void signal_kill(struct task *task, uint32_t signal, const char *reason)
{
    if (signal_is_fatal(task) || task->state == TASK_ENDED)
        return;
    struct text text = text_in(task->signals.reason, REASON_BYTES);
    text_add(&text, reason ? reason : "a signal from a task");
    task->signals.fatal = signal;
    scheduler_wake(task);
    attention = true;
}

void signal_send(struct task *task, uint32_t signal, const char *reason)
{
    const bool blocked = task->signals.blocked & bit(signal);

    if (!blocked && does_nothing(task, signal))
        return;
    if (!blocked && task->signals.actions[signal - 1].handler == DEFAULT) {
        signal_kill(task, signal, reason);
        return;
    }
    task->signals.pending |= bit(signal);
    scheduler_wake(task);
    attention = true;
}

void signal_fault(uint32_t signal, uint32_t code, uint32_t address, const char *what)
{
    struct signals *signals = &current->signals;
    char buffer[REASON_BYTES];
    struct text reason = text_in(buffer, sizeof buffer);

    if (signals->actions[signal - 1].handler > IGNORE && !(signals->blocked & bit(signal))) {
        signals->fault_signal = signal;
        signals->fault_code = code;
        signals->fault_address = address;
        signal_send(current, signal, NULL);
        return;
    }
    text_add(&reason, what);
    text_add(&reason, " at ");
    text_add_hex(&reason, address);
    text_add(&reason, ", eip ");
    text_add_hex(&reason, task_registers(current)->eip);
    signal_kill(current, signal, buffer);
}

static void save_context(struct signal_frame *frame, const struct registers *registers)
{
    const struct signals *signals = &current->signals;

    cpu_state_save(&current->cpu);
    __builtin_memcpy(frame->floats, &current->cpu.floats, sizeof frame->floats);
    __builtin_memcpy(frame->context.general, (const char *)registers + offsetof(struct registers, edi),
                     sizeof frame->context.general);
    frame->context.general[3] = frame->context.esp = registers->esp;
    frame->context.vector = registers->vector;
    frame->context.error = registers->error;
    frame->context.eip = registers->eip;
    frame->context.eflags = registers->eflags;
    frame->context.mask = signals->suspended ? signals->blocked_before_suspend : signals->blocked;
}

static void enter_handler(struct registers *registers, uint32_t signal)
{
    struct signals *signals = &current->signals;
    struct signal_action *action = &signals->actions[signal - 1];
    const user_addr_t at = ((registers->esp - sizeof(struct signal_frame)) & ~15U) - 4;
    struct signal_frame frame = {
        .return_to = action->flags & SA_RESTORER ? action->restorer : at + offsetof(struct signal_frame, return_code),
        .signal = signal,
        .info_at = at + offsetof(struct signal_frame, info),
        .context_at = at + offsetof(struct signal_frame, context),
        .info.signal = signal,
        .return_code = {0xb8, 173, 0, 0, 0, 0xcd, 0x80}, /* rt_sigreturn */
    };

    if (signal == signals->fault_signal) {
        frame.info.code = signals->fault_code;
        frame.info.address = frame.context.cr2 = signals->fault_address;
        signals->fault_signal = 0;
    }
    save_context(&frame, registers);
    if (!copy_to_user(at, &frame, sizeof frame)) {
        signal_kill(current, SIGSEGV, "no room on the stack for a signal handler");
        return;
    }
    registers->esp = at;
    registers->eip = action->handler;
    registers->eax = signal;
    registers->edx = frame.info_at;
    registers->ecx = frame.context_at;
    registers->eflags &= ~(uint32_t)(FLAG_DIRECTION | FLAG_TRACE);
    signals->blocked |= blockable(action->mask) | (action->flags & SA_NODEFER ? 0 : bit(signal));
    signals->suspended = false;
    if (action->flags & SA_RESETHAND)
        action->handler = DEFAULT;
    __asm__ volatile("fninit");
}

void signal_deliver(struct registers *registers)
{
    struct signals *signals = &current->signals;

    while (!signals->fatal && signal_is_pending(current)) {
        const uint32_t signal = (uint32_t)__builtin_ctzll(signals->pending & ~signals->blocked) + 1;
        const struct signal_action *action = &signals->actions[signal - 1];
        signals->pending &= ~bit(signal);
        if (action->handler <= IGNORE) {
            signal_send(current, signal, NULL);
            continue;
        }
        if (signals->restart_call && action->flags & SA_RESTART) {
            registers->eax = signals->restart_call;
            registers->eip -= 2; /* back to the `int 0x80` */
        }
        signals->restart_call = 0;
        enter_handler(registers, signal);
    }
    if (signals->fatal)
        task_exit(signals->fatal);
    if (signals->suspended)
        signals->blocked = signals->blocked_before_suspend;
    signals->suspended = false;
    signals->restart_call = 0;
}

int32_t sys_sigreturn(struct registers *registers, uint32_t popped)
{
    struct signal_frame frame;

    if (!copy_from_user(&frame, registers->esp - popped, sizeof frame)) {
        signal_kill(current, SIGSEGV, "sigreturn without a signal frame");
        return -EFAULT;
    }
    __builtin_memcpy((char *)registers + offsetof(struct registers, edi), frame.context.general,
                     sizeof frame.context.general);
    registers->esp = frame.context.general[3];
    registers->eip = frame.context.eip;
    registers->eflags = (registers->eflags & ~(uint32_t)USER_FLAGS) | (frame.context.eflags & USER_FLAGS);
    cpu_state_save(&current->cpu);
    __builtin_memcpy(&current->cpu.floats, frame.floats, sizeof frame.floats);
    cpu_floats_sanitize(&current->cpu.floats);
    cpu_state_load(&current->cpu);
    current->signals.blocked = blockable(frame.context.mask);
    attention = true;
    return (int32_t)registers->eax;
}

void signals_inherit(struct signals *child, const struct signals *parent)
{
    child->blocked = parent->blocked;
    __builtin_memcpy(child->actions, parent->actions, sizeof child->actions);
}

void signals_reset_handlers(struct signals *signals)
{
    for (size_t index = 0; index < SIGNALS; index++)
        signals->actions[index] = (struct signal_action){.handler = signals->actions[index].handler == IGNORE};
}

int32_t sys_rt_sigaction(uint32_t signal, user_addr_t action, user_addr_t old, uint32_t set_bytes)
{
    if (set_bytes != sizeof(uint64_t) || signal - 1 >= SIGNALS || (action && !blockable(bit(signal))))
        return -EINVAL;
    const struct signal_action before = current->signals.actions[signal - 1];
    struct signal_action after = before;

    if (action && !copy_from_user(&after, action, sizeof after))
        return -EFAULT;
    current->signals.actions[signal - 1] = after;
    if (action && does_nothing(current, signal))
        current->signals.pending &= ~bit(signal);
    return old ? give_user(old, &before, sizeof before) : 0;
}

int32_t sys_rt_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes)
{
    enum { BLOCK, UNBLOCK, SET };
    const uint64_t before = current->signals.blocked;
    uint64_t given = 0;

    if (set_bytes != sizeof given || (set && how > SET))
        return -EINVAL;
    if (set && !copy_from_user(&given, set, sizeof given))
        return -EFAULT;
    if (set)
        current->signals.blocked = blockable(how == BLOCK ? before | given : how == UNBLOCK ? before & ~given : given);
    attention |= signal_is_pending(current);
    return old ? give_user(old, &before, sizeof before) : 0;
}

int32_t sys_pause(void)
{
    while (!signal_is_pending(current))
        scheduler_sleep(SLEEP_LONG, NULL, 0);
    attention = true;
    return -EINTR;
}

int32_t sys_rt_sigsuspend(user_addr_t set, uint32_t set_bytes)
{
    uint64_t given = 0;

    if (set_bytes != sizeof given)
        return -EINVAL;
    if (!copy_from_user(&given, set, sizeof given))
        return -EFAULT;
    current->signals.blocked_before_suspend = current->signals.blocked;
    current->signals.blocked = blockable(given);
    current->signals.suspended = true;
    return sys_pause();
}

/* There are no process groups, and no task is ever stopped. */
int32_t sys_kill(int32_t id, uint32_t signal)
{
    struct task *task = id > 0 ? task_find((uint32_t)id) : NULL;

    if (signal > SIGNALS || id <= 0)
        return -EINVAL;
    if (!task)
        return -ESRCH;
    if (signal >= SIGSTOP && signal <= SIGTTOU && task->signals.actions[signal - 1].handler == DEFAULT)
        return -EINVAL;
    if (signal)
        signal_send(task, signal, task == current ? "a signal from itself, as from abort()" : NULL);
    return 0;
}
