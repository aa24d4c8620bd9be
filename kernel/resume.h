/* What the kernel does between the tasks' own work: on the way back to ring 3, and when no task can run. */
#ifndef KERNEL_RESUME_H
#define KERNEL_RESUME_H

#include "kernel/x86/cpu.h"

/* With `attention`, before the return to ring 3: the tick's work, a change of task, and what task_notify() asked. */
void attend(struct registers *registers);

/* Takes a new task to ring 3, with its task_registers(). */
_Noreturn void enter_user(void);

/* Runs the tasks until all have ended and the swap device is quiet. */
void run_tasks(void);

#endif
