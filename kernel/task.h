/*
 * A task is one thread of a program in ring 3, with a kernel stack of its own. Each belongs to a group (group.h).
 *
 * task_create() makes one and task_launch() lets it run. Its `start` function fills in task_registers() and calls
 * enter_user(). At its end it calls task_leave_group() and then scheduler_leave().
 */
#ifndef KERNEL_TASK_H
#define KERNEL_TASK_H

#include "kernel/list.h"
#include "kernel/space.h"
#include "kernel/timer.h"

enum task_state { TASK_READY, TASK_RUNNING, TASK_ASLEEP, TASK_ENDED };

/* Cycles. `running` includes `user`. */
struct times {
    uint64_t user, running, waiting, in_faults;
};

/* The registers that tell one execution of an instruction from the next. */
struct instruction {
    uint32_t eip, eax, ebx, ecx, edx, esi, edi, ebp, esp;
};

struct task {
    struct times times;
    struct task_group *group;
    struct mm_thread *pager; /* the task as the pager knows it, while it is in a space */
    struct instruction last_fault;
    bool faulted_since_tick;

    bool notified;         /* it has something to see to before it returns to ring 3 */
    bool killed;           /* it must end there, and waits for nothing more */
    struct thread *thread; /* what kernel/linux/ keeps about it; NULL for the replayer */
    struct link in_group;

    enum task_state state;
    struct link in_queue; /* while it is ready */
    struct timer alarm;
    uintptr_t stack_top, stack_pointer;
    void (*start)(void);
    struct cpu_state cpu;
};

/* Where a trap from ring 3 saves the task's registers. */
static inline struct registers *task_registers(const struct task *task)
{
    return (struct registers *)task->stack_top - 1;
}

/* Returns NULL if there is no memory. Follow with task_launch() or scheduler_discard(). */
struct task *task_create(void (*start)(void));

/* Before the launch of a task into a space that was made for another. False if there is no memory. */
bool task_share_space(struct task *task, const struct address_space *space);

/* A group's first task starts the group. */
void task_launch(struct task *task, struct task_group *group);

/* Takes the current task out of its group. The last one ends the group: frees its space, and logs it. */
void task_leave_group(void);

/* Whether a named group has failed. */
extern bool run_failed;

#endif
