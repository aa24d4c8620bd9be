/* The current thread's alternate stack for handlers. `esp` is where the thread's stack pointer is. */
#ifndef KERNEL_LINUX_SIGNAL_STACK_H
#define KERNEL_LINUX_SIGNAL_STACK_H

#include "kernel/linux/signal/signal.h"

enum { SS_ONSTACK = 1, SS_DISABLE = 2 };
#define SS_AUTODISARM 0x80000000U

bool signal_stack_holds(user_addr_t address);
bool signal_stack_in_use(user_addr_t esp);

/* Returns 0 or an error. */
int32_t signal_stack_set(struct signal_stack wanted, user_addr_t esp);

int32_t sys_sigaltstack(user_addr_t wanted, user_addr_t old);

#endif
