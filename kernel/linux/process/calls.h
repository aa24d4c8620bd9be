/* The calls on processes, signals, time and the machine. */
#ifndef KERNEL_LINUX_PROCESS_CALLS_H
#define KERNEL_LINUX_PROCESS_CALLS_H

#include "kernel/linux/syscall.h"

int32_t process_call(const struct call *call);

/* clone.c */
enum { CLONE_VM = 0x100, CLONE_VFORK = 0x4000 };
int32_t sys_clone(uint32_t flags, user_addr_t stack, user_addr_t child_id_at);
int32_t sys_wait4(int32_t id, user_addr_t status, uint32_t flags, user_addr_t usage);
int32_t sys_getrusage(int32_t who, user_addr_t usage);
int32_t sys_set_thread_area(user_addr_t description);

/* sys_info.c. `wide` picks the 64-bit timespec. */
int32_t sys_clock_gettime(uint32_t clock, user_addr_t result, bool wide);
int32_t sys_clock_nanosleep(uint32_t clock, uint32_t flags, user_addr_t wanted, user_addr_t left, bool wide);
int32_t sys_gettimeofday(user_addr_t result, user_addr_t zone);
int32_t sys_time(user_addr_t result);
int32_t sys_getrandom(user_addr_t buffer, uint32_t bytes, uint32_t flags);
int32_t sys_getrlimit(uint32_t resource, user_addr_t result);
int32_t sys_sysinfo(user_addr_t result);
int32_t sys_uname(user_addr_t result);

#endif
