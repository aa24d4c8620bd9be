#include "kernel/linux/process/exit.h"

#include "kernel/memory.h"
#include "kernel/statistics.h"

/* Lets a parent in vfork go on. */
static void return_space(struct process *process)
{
    struct address_space *space = process->group.space;

    /* Killed in a vfork of its own, it leaves the space to the child that is using it. */
    if (process->lender && space->task == current) {
        space->task = process->lender;
        scheduler_wake(process->lender);
    }
    process->lender = NULL;
}

bool process_replace_program(struct address_space *space, const char *name, uint32_t base)
{
    struct process *process = current_process();

    return_space(process);
    group_switch_space(space);
    process->group.name = name;
    process->group.base = base;
    statistics_group_started(&process->group);
    signals_reset_handlers(process);
    cpu_state_reset(&current->cpu);
    cpu_state_load(&current->cpu);
    return true;
}

/* Children live on without a parent, and are reaped when they end. */
static void abandon_children(struct process *process)
{
    LIST_EACH (child, &process->children, struct process, in_children) {
        if (child->lender)
            child->lender = process->lender;
        child->parent = NULL;
        if (process_has_ended(child))
            process_reap(child);
    }
}

void thread_exit(void)
{
    struct process *process = current_process(), *parent = process->parent;

    file_context_release(&process->files);
    abandon_children(process);
    return_space(process);
    task_leave_group();
    if (parent) {
        signal_send(parent, SIGCHLD, NULL);
        wake_all(&parent->child_ended);
    }
    if (!parent || signal_is_ignored(parent, SIGCHLD))
        process_reap(process);
    heap_free(current->thread, sizeof *current->thread);
    scheduler_leave();
}
