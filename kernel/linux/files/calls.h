/* The calls on files and descriptors. */
#ifndef KERNEL_LINUX_FILES_CALLS_H
#define KERNEL_LINUX_FILES_CALLS_H

#include "kernel/linux/files/descriptor.h"
#include "kernel/linux/syscall.h"

enum { PATH_BYTES = 320 };

int32_t file_call(const struct call *call);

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

#endif
