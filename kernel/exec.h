/* Starting a program in a task. */
#ifndef KERNEL_EXEC_H
#define KERNEL_EXEC_H

#include "kernel/task.h"

/* Adds a task that the boot line or the host named. Ends the run if its program is missing or unfit. */
void exec_named_task(struct strings arguments);

/* The registers with which a task first enters ring 3. */
struct registers exec_first_registers(user_addr_t entry, user_addr_t stack);

int32_t sys_execve(user_addr_t path, user_addr_t arguments, user_addr_t environment);

#endif
