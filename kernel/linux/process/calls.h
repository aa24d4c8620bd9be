/* The calls on processes, threads and the machine. */
#ifndef KERNEL_LINUX_PROCESS_CALLS_H
#define KERNEL_LINUX_PROCESS_CALLS_H

#include "kernel/linux/process/limits.h"
#include "kernel/linux/syscall.h"

int32_t process_call(const struct call *call);

/* sys_clone.c */
enum { CLONE_VM = 0x100, CLONE_VFORK = 0x4000 };
int32_t sys_clone(uint32_t flags, user_addr_t stack, user_addr_t parent_id_at, user_addr_t tls_at,
                  user_addr_t child_id_at);
int32_t sys_clone3(user_addr_t arguments, uint32_t bytes);

/* sys_wait.c */
int32_t sys_wait4(int32_t id, user_addr_t status_at, uint32_t flags, user_addr_t usage);
int32_t sys_waitid(uint32_t kind, int32_t id, user_addr_t info, uint32_t flags, user_addr_t usage);
int32_t sys_getrusage(int32_t who, user_addr_t result);
int32_t sys_times(user_addr_t result);

/* sys_limit.c. limit_cpu_time() sets the timers behind RLIMIT_CPU, and returns false if there is no memory for them. */
bool limit_cpu_time(struct process *process, struct limit limit);
int32_t sys_getrlimit(uint32_t resource, user_addr_t result, uint32_t infinity);
int32_t sys_setrlimit(uint32_t resource, user_addr_t wanted);
int32_t sys_prlimit64(int32_t id, uint32_t resource, user_addr_t wanted, user_addr_t old);

/* sys_identity.c. The calls for users serve for groups too. */
int32_t sys_getpgid(int32_t id);
int32_t sys_setpgid(int32_t id, int32_t job_id);
int32_t sys_getsid(int32_t id);
int32_t sys_setsid(void);
int32_t sys_getresuid(user_addr_t real, user_addr_t effective, user_addr_t saved);
int32_t sys_setresuid(int32_t real, int32_t effective, int32_t saved);
int32_t sys_prctl(uint32_t option, uint32_t argument);

/* sys_sched.c */
int32_t sys_sched_getaffinity(int32_t id, uint32_t bytes, user_addr_t set);
int32_t sys_sched_setaffinity(int32_t id, uint32_t bytes, user_addr_t set);
int32_t sys_getcpu(user_addr_t cpu, user_addr_t node);
int32_t sys_sched_getscheduler(int32_t id);
int32_t sys_sched_setscheduler(int32_t id, uint32_t policy, user_addr_t priority_at);
int32_t sys_sched_getparam(int32_t id, user_addr_t priority_at);
int32_t sys_sched_priority_bound(uint32_t policy, int32_t of_realtime);
int32_t sys_sched_rr_get_interval(int32_t id, user_addr_t result, bool wide);
int32_t sys_getpriority(uint32_t kind, int32_t id);
int32_t sys_setpriority(uint32_t kind, int32_t id, int32_t nice);

/* sys_machine.c */
int32_t sys_getrandom(user_addr_t buffer, uint32_t bytes, uint32_t flags);
int32_t sys_sysinfo(user_addr_t result);
int32_t sys_uname(user_addr_t result);

#endif
