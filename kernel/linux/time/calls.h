/* The calls on clocks, sleep and timers. `wide` picks the 64-bit timespec. */
#ifndef KERNEL_LINUX_TIME_CALLS_H
#define KERNEL_LINUX_TIME_CALLS_H

#include "kernel/linux/syscall.h"

enum { TIMER_ABSTIME = 1 };

int32_t time_call(const struct call *call);

/* sys_clock.c */
int32_t sys_clock_gettime(int32_t number, user_addr_t result, bool wide);
int32_t sys_clock_getres(int32_t number, user_addr_t result, bool wide);
int32_t sys_clock_nanosleep(int32_t number, uint32_t flags, user_addr_t wanted, user_addr_t left, bool wide);
int32_t sys_gettimeofday(user_addr_t result, user_addr_t zone);
int32_t sys_time(user_addr_t result);

/* sys_timer.c */
int32_t sys_alarm(uint32_t seconds);
int32_t sys_getitimer(uint32_t which, user_addr_t result);
int32_t sys_setitimer(uint32_t which, user_addr_t wanted, user_addr_t old);
int32_t sys_timer_create(int32_t clock_number, user_addr_t event, user_addr_t result);
int32_t sys_timer_settime(uint32_t id, uint32_t flags, user_addr_t wanted, user_addr_t old, bool wide);
int32_t sys_timer_gettime(uint32_t id, user_addr_t result, bool wide);
int32_t sys_timer_getoverrun(uint32_t id);
int32_t sys_timer_delete(uint32_t id);

#endif
