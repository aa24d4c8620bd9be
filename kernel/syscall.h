/* System calls: Linux's i386 numbers and meanings, through `int 0x80`. docs/syscalls.md says how far each goes. */
#ifndef KERNEL_SYSCALL_H
#define KERNEL_SYSCALL_H

#include "kernel/task.h"

enum { PATH_BYTES = 320 };

void syscall(struct registers *registers);

/* sys_memory.c */
int32_t sys_brk(user_addr_t end);
int32_t sys_mmap2(user_addr_t address, uint32_t bytes, uint32_t protection, uint32_t flags, uint32_t descriptor,
                  uint32_t page);
int32_t sys_munmap(user_addr_t address, uint32_t bytes);
int32_t sys_mprotect(user_addr_t address, uint32_t bytes, uint32_t protection);
int32_t sys_mremap(user_addr_t address, uint32_t old_bytes, uint32_t new_bytes, uint32_t flags, user_addr_t target);
int32_t sys_mincore(user_addr_t address, uint32_t bytes, user_addr_t vector);
int32_t sys_madvise(user_addr_t address, uint32_t bytes, uint32_t advice);
int32_t sys_mlock(user_addr_t address, uint32_t bytes, bool locked);

/* sys_io.c. An `offset` of NULL means the stream's own. */
int32_t sys_transfer(uint32_t descriptor, user_addr_t buffer, uint32_t bytes, const uint64_t *offset, bool write);
int32_t sys_transfer_vector(uint32_t descriptor, user_addr_t vector, uint32_t count, bool write);
int32_t sys_lseek(uint32_t descriptor, int32_t offset, uint32_t whence);
int32_t sys_llseek(uint32_t descriptor, int64_t offset, user_addr_t result, uint32_t whence);
int32_t sys_poll(user_addr_t requests, uint32_t count, int32_t milliseconds);

/* sys_path.c */
int32_t path_resolve(int32_t directory, user_addr_t path, uint32_t flags, struct stream *model);
int32_t sys_openat(int32_t directory, user_addr_t path, uint32_t flags);
int32_t sys_faccessat(int32_t directory, user_addr_t path, uint32_t mode);
int32_t sys_fstat64(uint32_t descriptor, user_addr_t result);
int32_t sys_fstatat64(int32_t directory, user_addr_t path, user_addr_t result, uint32_t flags);
int32_t sys_statx(int32_t directory, user_addr_t path, uint32_t flags, user_addr_t result);
int32_t sys_readlink(user_addr_t path, user_addr_t buffer, int32_t size);
int32_t sys_chdir(user_addr_t path);
int32_t sys_getcwd(user_addr_t buffer, uint32_t size);

/* sys_task.c */
enum { CLONE_VM = 0x100, CLONE_VFORK = 0x4000 };
int32_t sys_clone(uint32_t flags, user_addr_t stack, user_addr_t child_id_at);
int32_t sys_wait4(int32_t id, user_addr_t status, uint32_t flags, user_addr_t usage);
int32_t sys_getrusage(int32_t who, user_addr_t usage);
int32_t sys_set_thread_area(user_addr_t description);

/* sys_info.c. `wide` picks the 64-bit timespec. */
void random_fill(uint8_t *bytes, size_t count);
int32_t sys_clock_gettime(uint32_t clock, user_addr_t result, bool wide);
int32_t sys_clock_nanosleep(uint32_t clock, uint32_t flags, user_addr_t wanted, user_addr_t left, bool wide);
int32_t sys_gettimeofday(user_addr_t result, user_addr_t zone);
int32_t sys_time(user_addr_t result);
int32_t sys_getrandom(user_addr_t buffer, uint32_t bytes, uint32_t flags);
int32_t sys_getrlimit(uint32_t resource, user_addr_t result);
int32_t sys_sysinfo(user_addr_t result);
int32_t sys_uname(user_addr_t result);

#endif
