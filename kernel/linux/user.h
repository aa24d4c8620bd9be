/* Copies from and to the current task, with the results that system calls return. Any of them may sleep. */
#ifndef KERNEL_LINUX_USER_H
#define KERNEL_LINUX_USER_H

#include "kernel/x86/user.h"

/* copy_to_user(), as a system call's result: 0 or -EFAULT. */
int32_t give_user(user_addr_t target, const void *source, size_t bytes);

/* Copies page by page, zeros if `source` is NULL. Returns how many bytes went, or -EFAULT if none could. */
int32_t fill_user(user_addr_t target, const uint8_t *source, uint32_t bytes);

/* Returns the string's length, -EFAULT, or -ENAMETOOLONG when it and its NUL do not fit. */
int32_t copy_string_from_user(char *target, user_addr_t source, size_t size);

#endif
