/* Futexes: a thread sleeps on a word of memory, until another wakes it by that word. */
#ifndef KERNEL_LINUX_PROCESS_FUTEX_H
#define KERNEL_LINUX_PROCESS_FUTEX_H

#include "kernel/linux/syscall.h"

struct thread;

/* `wide` picks the 64-bit timespec. */
int32_t sys_futex(const struct call *call, bool wide);

void futex_wake_one(user_addr_t address);

/*
 * Faults the word in for writing, and leaves its value as it is. After true, and until the thread next sleeps, it can
 * be read and written with no other thread in between.
 */
static inline bool prepare_user_word(user_addr_t address)
{
    /* One instruction does this copy, and starts afresh after a fault. */
    return copy_to_user(address, (const void *)address, sizeof(uint32_t));
}

/* robust.c: marks the locks that the current thread holds as having lost their owner, and wakes a waiter of each. */
void futex_release_robust(const struct thread *thread);
int32_t sys_set_robust_list(user_addr_t head, uint32_t bytes);
int32_t sys_get_robust_list(int32_t id, user_addr_t head_at, user_addr_t bytes_at);

#endif
