/*
 * The current task's memory. These copies go through the MMU like the task's own accesses, so they
 * may fault and sleep, and they set the accessed and dirty bits. False means a bad address.
 */
#ifndef KERNEL_X86_USER_H
#define KERNEL_X86_USER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An address in the current task's space, which the kernel must not follow by itself. */
typedef uint32_t user_addr_t;

bool user_range_is_valid(user_addr_t address, size_t bytes);
bool copy_from_user(void *target, user_addr_t source, size_t bytes);
bool copy_to_user(user_addr_t target, const void *source, size_t bytes);

/* copy.S */
bool copy_may_fault(void *target, const void *source, size_t bytes);
extern const uint8_t copy_failed[];

#endif
