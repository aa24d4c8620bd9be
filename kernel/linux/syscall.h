/* System calls: Linux's i386 numbers and meanings, through `int 0x80`. docs/syscalls.md says how far each goes. */
#ifndef KERNEL_LINUX_SYSCALL_H
#define KERNEL_LINUX_SYSCALL_H

#include "kernel/linux/abi.h"
#include "kernel/linux/user.h"

/* A call's result is a count, or an error negated. So `first() ?: second()` makes the second step only after a 0. */
struct call {
    uint32_t number;
    uint32_t a, b, c, d, e, f;
};

/* Each folder has a calls.c that serves its own numbers, and returns this for any other. */
enum { OTHER_CALL = -1024 };

/* From a call that has set eax itself. */
enum { REGISTERS_RESTORED = -1025 };

#endif
