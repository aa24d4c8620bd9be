/* How a process gives up its program: for good, or for another. */
#ifndef KERNEL_LINUX_PROCESS_EXIT_H
#define KERNEL_LINUX_PROCESS_EXIT_H

#include "kernel/linux/process/process.h"

/* Ends the current thread. */
_Noreturn void thread_exit(void);

/*
 * The point of no return in exec. It ends the other threads, moves the process to `space`, resets the handlers and
 * the CPU's state, and logs the `start` record. If the process is killed meanwhile, it releases `space` and returns
 * false. `name` must last as long as the process runs this program.
 */
bool process_replace_program(struct address_space *space, const char *name, uint32_t base);

#endif
