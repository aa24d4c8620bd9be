/* The kernel's half of a page fault: it asks the pager, sleeps when told to, and ends tasks that cannot go on. */
#ifndef KERNEL_FAULT_H
#define KERNEL_FAULT_H

#include "kernel/x86/cpu.h"

/* Serves #PF, which began at that time, and returns the time at which it ended. */
uint64_t page_fault(struct registers *registers, uint64_t began);

/* The current task has got past the instruction that faulted last. */
void fault_note_progress(void);

/* At a tick, with its registers: it has, unless they are still those of that fault. */
void fault_note_tick(const struct registers *registers);

#endif
