/* Starting a program in a process. */
#ifndef KERNEL_LINUX_MEMORY_EXEC_H
#define KERNEL_LINUX_MEMORY_EXEC_H

#include "boot/line.h"
#include "kernel/linux/user.h"

/* Adds a task that the boot line or the host named. Ends the run if its program is missing or unfit. */
void exec_named_task(struct strings arguments);

int32_t sys_execveat(int32_t from, user_addr_t address, user_addr_t arguments, user_addr_t environment, uint32_t flags);

#endif
