/* How a thread ends, and how a process gives up its program: for good, or for another. */
#ifndef KERNEL_LINUX_PROCESS_EXIT_H
#define KERNEL_LINUX_PROCESS_EXIT_H

#include "kernel/linux/process/process.h"

enum { CLD_EXITED = 1, CLD_KILLED };

/* Ends the current thread. The last one ends the process. */
_Noreturn void thread_exit(void);

/*
 * The point of no return in exec. It ends the other threads, moves the process to `space`, resets the handlers and
 * the CPU's state, and logs the `start` record. If the thread is killed meanwhile, it releases `space` and returns
 * false. It may sleep, and it copies `name`.
 */
bool process_replace_program(struct address_space *space, const char *name, uint32_t base);

/* What SIGCHLD and waitid() say of a process that has ended. */
struct signal_info process_end_info(const struct process *process);

#endif
