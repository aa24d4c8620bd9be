#include "kernel/linux/signal/signal.h"

#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

enum effect { NOTHING, HANDLER, FATAL };

static enum effect effect_of(const struct process *process, uint32_t signal)
{
    const user_addr_t handler = process->signals.actions[signal - 1].handler;
    const bool harmless = (signal >= SIGCHLD && signal <= SIGURG) || signal == SIGWINCH;

    if (handler > SIG_IGN)
        return HANDLER;
    return handler == SIG_IGN || harmless ? NOTHING : FATAL;
}

bool signal_would_stop(const struct process *process, uint32_t signal)
{
    return signal >= SIGSTOP && signal <= SIGTTOU && process->signals.actions[signal - 1].handler == SIG_DFL;
}

static void end_process(struct process *process, uint32_t signal, const char *reason)
{
    group_kill(&process->group, signal, reason ? reason : "a signal from a task");
}

/* Acts on those pending signals that the thread does not block and that have no handler. */
static void settle(const struct thread *thread, struct pending_signals *pending, const char *reason)
{
    for (uint64_t set = pending->set & ~thread->signals.blocked; set; set &= set - 1) {
        const uint32_t signal = (uint32_t)__builtin_ctzll(set) + 1;
        const enum effect effect = effect_of(thread->process, signal);
        if (effect == FATAL)
            end_process(thread->process, signal, reason);
        if (effect != HANDLER)
            pending_discard(pending, signal_bit(signal));
    }
}

static uint64_t accepted_by(const struct thread *thread)
{
    return thread->task->killed ? 0 : ~thread->signals.blocked | thread->signals.awaited;
}

static void review_thread(struct thread *thread, const char *reason)
{
    settle(thread, &thread->signals.pending, reason);
    if (thread->signals.pending.set & accepted_by(thread))
        task_notify(thread->task);
}

/* A signal stays with the thread that has it, if it can. Otherwise it goes to the oldest that accepts it. */
static void review_process(struct process *process, const char *reason)
{
    struct pending_signals *pending = &process->signals.pending;
    uint64_t assigned = 0;

    if (!pending->set)
        return;
    LIST_EACH (task, &process->group.tasks, struct task, in_group) {
        struct thread *thread = task->thread;
        if (!task->killed && !(thread->signals.awaited & pending->set))
            settle(thread, pending, reason);
        thread->signals.assigned &= pending->set & accepted_by(thread) & ~assigned;
        assigned |= thread->signals.assigned;
    }
    LIST_EACH (task, &process->group.tasks, struct task, in_group) {
        task->thread->signals.assigned |= pending->set & accepted_by(task->thread) & ~assigned;
        assigned |= task->thread->signals.assigned;
        if (task->thread->signals.assigned)
            task_notify(task);
    }
}

void signals_review(struct process *process)
{
    review_process(process, NULL);
}

static struct pending_signals *pending_of(struct process *process, struct thread *thread)
{
    return thread ? &thread->signals.pending : &process->signals.pending;
}

/* A signal below the real-time ones is pending at most once, POSIX timers' aside. */
static bool is_needless(struct process *process, struct thread *thread, const struct signal_info *info)
{
    return process_has_ended(process) || process->group.ending ||
           (info->signal < FIRST_REALTIME_SIGNAL && info->code != SI_TIMER &&
            pending_of(process, thread)->set & signal_bit(info->signal));
}

static void announce(struct process *process, struct thread *thread, const char *reason)
{
    if (thread)
        review_thread(thread, reason);
    else
        review_process(process, reason);
}

void signal_send_own(struct process *process, struct thread *thread, struct queued_signal *signal, const char *reason)
{
    if (is_needless(process, thread, &signal->info)) {
        signal->left_queue(signal, false);
        return;
    }
    pending_add(pending_of(process, thread), signal);
    announce(process, thread, reason);
}

int32_t signal_send(struct process *process, struct thread *thread, const struct signal_info *info, const char *reason)
{
    struct pending_signals *pending = pending_of(process, thread);
    const bool realtime = info->signal >= FIRST_REALTIME_SIGNAL;

    if (is_needless(process, thread, info))
        return 0;
    const bool has_room = pending->count < process->limits[RLIMIT_SIGPENDING].soft || (!realtime && info->code >= 0);
    struct queued_signal *signal = has_room ? heap_alloc(sizeof *signal) : NULL;
    if (signal) {
        signal->info = *info;
        pending_add(pending, signal);
    } else if (realtime && info->code != SI_USER) {
        return -EAGAIN;
    }
    pending->set |= signal_bit(info->signal);
    announce(process, thread, reason);
    return 0;
}

void signal_raise(uint32_t signal, const char *reason)
{
    const struct signal_info info = {.signal = signal, .code = SI_USER, .sender.id = current->group->id};

    signal_send(current_process(), current_thread(), &info, reason);
}

void signal_force(const struct signal_info *info, const char *reason)
{
    struct thread_signals *signals = &current_thread()->signals;

    if (effect_of(current_process(), info->signal) != HANDLER || signals->blocked & signal_bit(info->signal)) {
        end_process(current_process(), info->signal, reason);
        return;
    }
    signals->fault = *info;
    task_notify(current);
}

bool signal_is_pending(void)
{
    const struct thread_signals *signals = &current_thread()->signals;
    const uint64_t shared = current_process()->signals.pending.set & signals->assigned;

    return current->killed || (signals->pending.set | shared) & ~signals->blocked;
}

bool signal_take(uint64_t wanted, struct signal_info *info)
{
    struct thread_signals *signals = &current_thread()->signals;
    struct pending_signals *shared = &current_process()->signals.pending;

    if (pending_take(&signals->pending, wanted, info))
        return true;
    /* A thread that asks for a signal may have any. A handler runs in the thread that was chosen. */
    const bool taken = pending_take(shared, wanted & (signals->assigned | signals->awaited), info);
    signals->assigned &= shared->set;
    return taken;
}

void signal_set_mask(uint64_t blocked)
{
    current_thread()->signals.blocked = blockable(blocked);
    review_thread(current_thread(), NULL);
    review_process(current_process(), NULL);
}

int32_t signal_mask_for_call(user_addr_t set, uint32_t set_bytes)
{
    struct thread_signals *signals = &current_thread()->signals;
    uint64_t blocked = 0;

    if (!set)
        return 0;
    if (set_bytes != sizeof blocked)
        return -EINVAL;
    if (!copy_from_user(&blocked, set, sizeof blocked))
        return -EFAULT;
    signals->saved_mask = signals->blocked;
    signals->has_saved_mask = true;
    signal_set_mask(blocked);
    return 0;
}

void signal_restore_mask(void)
{
    struct thread_signals *signals = &current_thread()->signals;

    if (signals->has_saved_mask) {
        signals->has_saved_mask = false;
        signal_set_mask(signals->saved_mask);
    }
}

void signal_interrupted_call(bool may_restart)
{
    current_thread()->signals.may_restart = may_restart;
    task_notify(current);
}

void signal_set_action(struct process *process, uint32_t signal, struct signal_action action)
{
    process->signals.actions[signal - 1] = action;
    if (effect_of(process, signal) == HANDLER)
        return;
    const uint64_t discarded = effect_of(process, signal) == NOTHING ? signal_bit(signal) : 0;
    pending_discard(&process->signals.pending, discarded);
    LIST_EACH (task, &process->group.tasks, struct task, in_group) {
        pending_discard(&task->thread->signals.pending, discarded);
        review_thread(task->thread, NULL);
    }
    signals_review(process);
}
