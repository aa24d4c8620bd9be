/*
 * All that the paging kernel asks of kernel/linux/, which gives programs what they expect of Linux.
 * Nothing outside that folder includes a header from it. The replayer needs none of this.
 */
#ifndef KERNEL_LINUX_HOOKS_H
#define KERNEL_LINUX_HOOKS_H

#include <secondhand/mm.h>

#include "boot/line.h"
#include "kernel/x86/cpu.h"

/* ---- The run ---- */

/* Before RAM is divided into frames and swap: sets aside what lasts for the whole run. */
void linux_reserve_memory(void);

/* With the pager running: adds a task for each list of arguments. Ends the run if a program is missing or unfit. */
void linux_start(const struct strings tasks[], uint32_t count);

/* After the last task has ended: gives back what linux_start() took. */
void linux_finish(void);

/* ---- The current task, which has trapped from ring 3 with these registers ---- */

void linux_system_call(struct registers *registers);

/* The pager says that the address is unmapped, forbidden, or past the end of its file. */
void linux_bad_access(enum mm_fault_result result, uint32_t address, bool write);

/* Any other exception. */
void linux_exception(const struct registers *registers, const char *name);

/* After task_notify(), on the way back to ring 3. It does not return if the task has been killed. */
void linux_notified(struct registers *registers);

#endif
