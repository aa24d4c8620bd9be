#include "kernel/linux/process/exit.h"

#include "kernel/linux/process/futex.h"
#include "kernel/linux/time/timers.h"
#include "kernel/statistics.h"

/* Tells whoever shares memory with the thread that it is gone. Doing so again does no harm. */
static void release_words(const struct thread *thread)
{
    const struct list *tasks = &thread->process->group.tasks;
    const uint32_t zero = 0;

    futex_release_robust(thread);
    if (thread->clear_id_at && (current_space()->users > 1 || tasks->first != tasks->last)) {
        copy_to_user(thread->clear_id_at, &zero, sizeof zero);
        futex_wake_one(thread->clear_id_at);
    }
}

/*
 * Those words may have to wait for pages, which a killed task does not. So a kill is put off, and one that cuts the
 * wait short brings another try. Once the process is ending there is no further try: a page may be unreadable.
 */
static void release_words_despite_kills(const struct thread *thread)
{
    bool killed = current->killed, last_try = false;

    do {
        last_try = thread->process->group.ending;
        current->killed = false;
        release_words(thread);
        killed |= current->killed;
    } while (current->killed && !last_try);
    current->killed = killed;
}

/* Releases the thread's words, and lets a parent in vfork go on. */
static void leave_memory(struct thread *thread)
{
    struct process *process = thread->process;

    if (current_space())
        release_words_despite_kills(thread);
    thread->clear_id_at = thread->robust_list = 0;
    if (process->lender && thread->id == process->group.id) {
        process->lender->borrower = NULL;
        scheduler_wake(process->lender->task);
        process->lender = NULL;
    }
}

/* ---- exec ---- */

static bool end_other_threads(struct process *process)
{
    if (current->killed)
        return false;
    process->execing = current_thread();
    LIST_EACH (task, &process->group.tasks, struct task, in_group) {
        if (task != current) {
            task->killed = true;
            task_notify(task);
        }
    }
    while (process->group.tasks.first != process->group.tasks.last && wait_unless_killed(NULL))
        continue;
    process->execing = NULL;
    return !current->killed;
}

static void name_after_program(struct thread *thread, const char *path)
{
    struct text name = text_in(thread->name, sizeof thread->name);
    const char *last_part = path;

    for (; *path; path++)
        if (*path == '/')
            last_part = path + 1;
    text_add(&name, last_part);
}

bool process_replace_program(struct address_space *space, const char *name, uint32_t base)
{
    struct thread *thread = current_thread();
    struct process *process = thread->process;

    if (!end_other_threads(process)) {
        space_release(space);
        return false;
    }
    leave_memory(thread);
    thread_become_first(thread);
    group_switch_space(space);
    if (name != process->name)
        process_set_name(process, name);
    name_after_program(thread, name);
    process->group.base = base;
    process->group.status = 0;
    process->has_execed = true;
    process->exit_signal = SIGCHLD;
    statistics_group_started(&process->group);

    signal_timers_destroy(process, FIRST_CREATED_TIMER);
    thread->signals.stack = (struct signal_stack){0};
    for (struct signal_action *action = process->signals.actions; action < process->signals.actions + SIGNALS; action++)
        *action = (struct signal_action){.handler = action->handler == SIG_IGN};
    signal_set_mask(thread->signals.blocked);
    cpu_state_reset(&current->cpu);
    cpu_state_load(&current->cpu);
    return true;
}

/* ---- exit ---- */

struct signal_info process_end_info(const struct process *process)
{
    const struct task_group *group = &process->group;
    const struct times *times = &group->earlier_times;

    return (struct signal_info){.signal = SIGCHLD,
                                .code = group->signal ? CLD_KILLED : CLD_EXITED,
                                .sender = {.id = group->id,
                                           .status = group->signal ?: group->status,
                                           .user_ticks = cycles_to_ticks(times->user),
                                           .kernel_ticks = cycles_to_ticks(times->running - times->user)}};
}

/* Children live on without a parent, and are reaped when they end. */
static void abandon_children(struct process *process)
{
    LIST_EACH (child, &process->ended_children, struct process, in_children)
        process_reap(child);
    LIST_EACH (child, &process->children, struct process, in_children) {
        const struct signal_info info = {.signal = child->orphan_signal, .sender.id = process->group.id};
        child->parent = NULL;
        if (info.signal)
            signal_send(child, NULL, &info, "the signal that it had asked for at its parent's end");
    }
}

/* Returns whether the parent may yet wait for it. */
static bool tell_parent(struct process *process)
{
    struct process *parent = process->parent;
    const struct signal_action *action = &parent->signals.actions[SIGCHLD - 1];
    const bool usual = process->exit_signal == SIGCHLD, ignored = usual && action->handler == SIG_IGN;
    struct signal_info info = process_end_info(process);

    list_remove(&parent->children, &process->in_children);
    list_append(&parent->ended_children, &process->in_children);
    info.signal = process->exit_signal;
    if (info.signal - 1 < SIGNALS && !ignored)
        signal_send(parent, NULL, &info, "the signal that a child sends at its end");
    wake_all(&parent->child_ended);
    return !ignored && !(usual && action->flags & SA_NOCLDWAIT);
}

static void end_process(struct process *process)
{
    process->group.ending = true;
    file_context_release(&process->files);
    signal_timers_destroy(process, 0);
    pending_discard(&process->signals.pending, UINT64_MAX);
    abandon_children(process);
    task_leave_group();
    if (!process->parent || !tell_parent(process))
        process_reap(process);
}

void thread_exit(void)
{
    struct thread *thread = current_thread();
    struct process *process = thread->process;

    signal_set_mask(UINT64_MAX);
    leave_memory(thread);
    current->killed = true;
    if (process->group.tasks.first == process->group.tasks.last) {
        end_process(process);
    } else {
        task_leave_group();
        signals_review(process);
        if (process->execing)
            scheduler_wake(process->execing->task);
    }
    pending_discard(&thread->signals.pending, UINT64_MAX);
    thread_forget(thread);
    scheduler_leave();
}
