/* Processes and threads: what Linux adds to the paging kernel's task groups and tasks. */
#ifndef KERNEL_LINUX_PROCESS_PROCESS_H
#define KERNEL_LINUX_PROCESS_PROCESS_H

#include "boot/line.h"
#include "kernel/linux/files/context.h"
#include "kernel/linux/signal/signal.h"
#include "kernel/linux/wait.h"
#include "kernel/scheduler.h"

/* What getrusage() reports. */
struct usage {
    uint64_t user_cycles, kernel_cycles, faults, major_faults;
};

struct thread {
    struct task *task;
    struct process *process;
    user_addr_t set_id_at;
    struct thread_signals signals;
};

/* It outlasts its threads until its parent has waited for it. */
struct process {
    struct task_group group;
    struct link in_processes, in_children;
    struct process *parent; /* NULL for a named task and for an orphan */
    struct list children;
    struct wait_queue child_ended;
    struct usage children_usage;
    struct task *lender;      /* the parent that waits in vfork */
    struct strings arguments; /* of a named task, for its start */
    struct file_context files;
    struct signal_action actions[SIGNALS];
};

extern uint32_t process_count;

static inline struct thread *current_thread(void)
{
    return current->thread;
}

static inline struct process *current_process(void)
{
    return current->thread->process;
}

static inline bool process_has_ended(const struct process *process)
{
    return !process->group.tasks.first;
}

/*
 * A new process's only thread, or NULL with -EAGAIN or -ENOMEM. Follow with process_launch() or process_discard().
 * `start` runs in the new thread, and ends by calling enter_user().
 */
struct thread *process_create(void (*start)(void), int32_t *error);
void process_launch(struct thread *thread);
void process_discard(struct thread *thread);

/* Forgets a process that has ended. */
void process_reap(struct process *process);

struct process *process_find(uint32_t id);

#endif
