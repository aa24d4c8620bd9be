/* The calls on signals. */
#ifndef KERNEL_LINUX_SIGNAL_CALLS_H
#define KERNEL_LINUX_SIGNAL_CALLS_H

#include "kernel/linux/syscall.h"

int32_t signal_call(const struct call *call);

/* sys_signal.c */
int32_t sys_rt_sigaction(uint32_t signal, user_addr_t action, user_addr_t old, uint32_t set_bytes);
int32_t sys_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old);
int32_t sys_rt_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes);
int32_t sys_rt_sigpending(user_addr_t set, uint32_t set_bytes);
int32_t sys_rt_sigsuspend(user_addr_t set, uint32_t set_bytes);
int32_t sys_rt_sigtimedwait(user_addr_t set, user_addr_t info, user_addr_t timeout, uint32_t set_bytes, bool wide);
int32_t sys_pause(void);

/* sys_kill.c. To sys_tgkill(), a `process_id` of 0 means any. */
int32_t sys_kill(int32_t id, uint32_t signal);
int32_t sys_tgkill(int32_t process_id, int32_t thread_id, uint32_t signal);
int32_t sys_rt_sigqueueinfo(int32_t id, uint32_t signal, user_addr_t info);
int32_t sys_rt_tgsigqueueinfo(int32_t process_id, int32_t thread_id, uint32_t signal, user_addr_t info);

/* frame.c */
int32_t sys_sigreturn(void);
int32_t sys_rt_sigreturn(void);

#endif
