/* The kernel's half of a page fault: it asks the pager, sleeps when told to, and ends tasks that cannot go on. */
#ifndef KERNEL_FAULT_H
#define KERNEL_FAULT_H

#include <secondhand/thread.h>

#include "kernel/scheduler.h"

/* Serves #PF, which began at that time, and returns the time at which it ended. */
uint64_t page_fault(struct registers *registers, uint64_t began);

/* The current task, as the pager knows it. */
static inline struct mm_thread *current_pager(void)
{
    return current->pager;
}

/* Sees through a call of the pager that gave this result: sleeps and resumes it for as long as it has to wait.
 * MM_FAULT_WAIT comes back only when the task is being killed, and the call has then been abandoned. */
enum mm_fault_result pager_wait(enum mm_fault_result result);

/* The same, but on MM_FAULT_NO_MEMORY it kills a task and goes on. */
enum mm_fault_result pager_wait_or_kill(enum mm_fault_result result);

/* The current task has got past the instruction that faulted last. */
void fault_note_progress(void);

/* At a tick, with its registers: it has, unless they are still those of that fault. */
void fault_note_tick(const struct registers *registers);

#endif
