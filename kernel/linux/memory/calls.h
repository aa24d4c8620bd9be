/* The calls that map memory and load programs. */
#ifndef KERNEL_LINUX_MEMORY_CALLS_H
#define KERNEL_LINUX_MEMORY_CALLS_H

#include "kernel/linux/syscall.h"

int32_t memory_call(const struct call *call);

/* sys_mapping.c */
int32_t sys_brk(user_addr_t end);
int32_t sys_mmap2(user_addr_t address, uint32_t bytes, uint32_t protection, uint32_t flags, uint32_t descriptor,
                  uint32_t page);
int32_t sys_mmap(user_addr_t arguments);
int32_t sys_munmap(user_addr_t address, uint32_t bytes);
int32_t sys_mprotect(user_addr_t address, uint32_t bytes, uint32_t protection);
int32_t sys_mremap(user_addr_t address, uint32_t old_bytes, uint32_t new_bytes, uint32_t flags, user_addr_t target);

/* sys_residence.c */
int32_t sys_mincore(user_addr_t address, uint32_t bytes, user_addr_t vector);
int32_t sys_madvise(user_addr_t address, uint32_t bytes, uint32_t advice);
int32_t sys_msync(user_addr_t address, uint32_t bytes, uint32_t flags);
int32_t sys_mlock(user_addr_t address, uint32_t bytes, bool locked, uint32_t flags);
int32_t sys_mlockall(uint32_t flags);
int32_t sys_munlockall(void);

#endif
