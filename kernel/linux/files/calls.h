/* The calls on files and descriptors. `from` is the folder of an *at call: a descriptor, or AT_FDCWD. */
#ifndef KERNEL_LINUX_FILES_CALLS_H
#define KERNEL_LINUX_FILES_CALLS_H

#include "kernel/linux/files/path.h"
#include "kernel/linux/syscall.h"

int32_t file_call(const struct call *call);

/* sys_io.c. An `offset` of NULL means the stream's own. */
int32_t sys_transfer(uint32_t descriptor, user_addr_t buffer, uint32_t bytes, const uint64_t *offset, bool write);
int32_t sys_transfer_vector(uint32_t descriptor, user_addr_t vector, uint32_t count, const uint64_t *offset,
                            bool write);
int32_t sys_lseek(uint32_t descriptor, int32_t offset, uint32_t whence);
int32_t sys_llseek(uint32_t descriptor, int64_t offset, user_addr_t result, uint32_t whence);

/* sys_list.c */
int32_t sys_getdents(uint32_t descriptor, user_addr_t buffer, uint32_t bytes, bool wide);

/* sys_descriptor.c */
int32_t sys_close(uint32_t descriptor);
int32_t sys_close_range(uint32_t first, uint32_t last, uint32_t flags);
int32_t sys_dup(uint32_t descriptor);
int32_t sys_dup2(uint32_t descriptor, uint32_t target);
int32_t sys_dup3(uint32_t descriptor, uint32_t target, uint32_t flags);
int32_t sys_fcntl(uint32_t descriptor, uint32_t command, uint32_t argument, bool wide);
int32_t sys_ioctl(uint32_t descriptor, uint32_t request, user_addr_t argument);

/* sys_lock.c. `stream` is the descriptor's, and held. */
int32_t sys_flock(uint32_t descriptor, uint32_t operation);
int32_t fcntl_lock(uint32_t descriptor, struct stream *stream, uint32_t command, user_addr_t range, bool wide);

/* sys_open.c */
uint32_t new_permissions(uint32_t mode); /* less the umask */
int32_t sys_openat(int32_t from, user_addr_t address, uint32_t flags, uint32_t mode);
int32_t sys_memfd_create(user_addr_t name, uint32_t flags);
int32_t sys_truncate(user_addr_t path, int64_t size);
int32_t sys_ftruncate(uint32_t descriptor, int64_t size);
int32_t sys_fallocate(uint32_t descriptor, uint32_t mode, int64_t offset, int64_t bytes);
int32_t sys_fsync(uint32_t descriptor);
int32_t sys_syncfs(uint32_t descriptor);
int32_t sys_fadvise(uint32_t descriptor, int64_t offset, int64_t bytes, uint32_t advice);
int32_t sys_chdir(user_addr_t path);
int32_t sys_fchdir(uint32_t descriptor);
int32_t sys_getcwd(user_addr_t buffer, uint32_t size);
int32_t sys_umask(uint32_t mask);

/* sys_names.c */
enum { AT_REMOVEDIR = 0x200 };
int32_t sys_mkdirat(int32_t from, user_addr_t address, uint32_t mode);
int32_t sys_mknodat(int32_t from, user_addr_t address, uint32_t mode);
int32_t sys_symlinkat(user_addr_t target_address, int32_t from, user_addr_t address);
int32_t sys_linkat(int32_t old_from, user_addr_t old_address, int32_t from, user_addr_t address, uint32_t flags);
int32_t sys_unlinkat(int32_t from, user_addr_t address, uint32_t flags);
int32_t sys_renameat2(int32_t old_from, user_addr_t old_address, int32_t from, user_addr_t address, uint32_t flags);
int32_t sys_readlinkat(int32_t from, user_addr_t address, user_addr_t buffer, int32_t size);

/* sys_status.c. Each of these calls names its node by a path, or else by a descriptor alone. */
struct subject {
    int32_t from;
    user_addr_t path;
    uint32_t flags;
    bool by_descriptor;
};

enum time_form { UTIMBUF, TIMEVALS, TIMESPECS, WIDE_TIMESPECS };

int32_t sys_stat64(struct subject subject, user_addr_t result);
int32_t sys_statx(struct subject subject, uint32_t mask, user_addr_t result);
int32_t sys_statfs(struct subject subject, user_addr_t result, bool wide);
int32_t sys_access(struct subject subject, uint32_t mode);
int32_t sys_chmod(struct subject subject, uint32_t mode);
int32_t sys_chown(struct subject subject, uint32_t owner, uint32_t group);
int32_t sys_utimes(struct subject subject, user_addr_t times, enum time_form form);

/* poll.c, epoll.c and eventfd.c. `wide` picks the 64-bit timespec. */
int32_t sys_poll(user_addr_t requests, uint32_t count, int32_t milliseconds);
int32_t sys_ppoll(user_addr_t requests, uint32_t count, user_addr_t timeout, user_addr_t mask, uint32_t mask_bytes,
                  bool wide);
int32_t sys_select(int32_t limit, const user_addr_t sets[3], user_addr_t timeout);
int32_t sys_pselect6(int32_t limit, const user_addr_t sets[3], user_addr_t timeout, user_addr_t mask_and_size,
                     bool wide);
int32_t sys_epoll_create1(uint32_t flags);
int32_t sys_epoll_ctl(uint32_t epoll, uint32_t operation, uint32_t descriptor, user_addr_t event);
int32_t sys_epoll_pwait(uint32_t epoll, user_addr_t result, int32_t most, int32_t milliseconds, user_addr_t mask,
                        uint32_t mask_bytes);
int32_t sys_eventfd2(uint32_t value, uint32_t flags);

/* socket.c: any of the calls on sockets, and the older call that stands for them all. */
int32_t sys_socket(const struct call *call);
int32_t sys_socketcall(uint32_t which, user_addr_t arguments);

#endif
