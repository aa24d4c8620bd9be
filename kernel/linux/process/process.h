/* Processes and threads: what Linux adds to the paging kernel's task groups and tasks. */
#ifndef KERNEL_LINUX_PROCESS_PROCESS_H
#define KERNEL_LINUX_PROCESS_PROCESS_H

#include "boot/line.h"
#include "kernel/linux/files/context.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/signal/signal.h"
#include "kernel/linux/wait.h"
#include "kernel/scheduler.h"

enum { THREAD_NAME_BYTES = 16, PROCESS_NAME_BYTES = 256 };

/* What getrusage() reports. */
struct usage {
    uint64_t user_cycles, kernel_cycles, faults, major_faults;
    uint32_t peak_resident;
};

struct thread {
    struct task *task;
    struct process *process;
    uint32_t id; /* the first thread has that of its process */
    struct link by_id;
    uint32_t call;                      /* the number of its latest system call */
    user_addr_t set_id_at, clear_id_at; /* at its start, and at its end */
    user_addr_t robust_list;
    struct process *borrower; /* the child for which it waits in vfork */
    char name[THREAD_NAME_BYTES];
    struct thread_signals signals;
};

/* It outlasts its threads until its parent has waited for it. */
struct process {
    struct task_group group;
    struct link in_processes, by_id, in_children;
    struct process *parent; /* NULL for a named task and for an orphan */
    struct list children, ended_children;
    struct wait_queue child_ended;
    struct usage children_usage;
    uint32_t exit_signal;        /* that its end sends to its parent */
    uint32_t orphan_signal;      /* that it gets when its parent ends */
    uint32_t job_id, session_id; /* a job is what Linux calls a process group */
    bool has_execed;
    struct thread *lender;  /* the parent's thread that waits in vfork */
    struct thread *execing; /* the one that waits in exec for the others to end */

    struct strings arguments; /* of a named task, for its start */
    struct file_context files;
    uint32_t lock_future; /* the flags of mlockall() that new mappings obey; fork and exec clear them */
    struct process_signals signals;
    struct list timers;
    uint32_t created_timers, next_timer_id;
    struct limit limits[RESOURCES];
    char name[PROCESS_NAME_BYTES];
};

/* Those that have ended and not been waited for included. */
extern struct list processes;
extern uint32_t thread_count;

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
 * Another thread for a process, or NULL with -EAGAIN or -ENOMEM. Launch or discard it without sleeping.
 * `start` runs in the new thread, and ends by calling enter_user().
 */
struct thread *thread_create(struct process *process, void (*start)(void), int32_t *error);
void thread_launch(struct thread *thread);
void thread_discard(struct thread *thread);

/* For a thread that ends, and for one that takes over its process in exec. */
void thread_forget(struct thread *thread);
void thread_become_first(struct thread *thread);

/* The same for a new process and its only thread. Follow with process_launch() or process_discard(). */
struct thread *process_create(void (*start)(void), int32_t *error);
void process_launch(struct thread *thread);
void process_discard(struct thread *thread);

/* Forgets a process that has ended. */
void process_reap(struct process *process);

/* Copies the name that the log gives it. */
void process_set_name(struct process *process, const char *name);

/* These return NULL if there is none. To process_named(), 0 is the caller, and any thread stands for its process. */
struct thread *thread_find(uint32_t id);
struct process *process_find(uint32_t id);
struct process *process_named(int32_t id);

#endif
