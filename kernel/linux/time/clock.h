/* Linux's clocks and its ways to write a time. Times are nanoseconds, and deadlines are cycles. */
#ifndef KERNEL_LINUX_TIME_CLOCK_H
#define KERNEL_LINUX_TIME_CLOCK_H

#include "kernel/linux/user.h"

enum { CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME, CLOCK_THREAD_CPUTIME };
enum { CLOCK_MONOTONIC_RAW = 4, CLOCK_REALTIME_COARSE, CLOCK_MONOTONIC_COARSE };
enum { NS_PER_MS = 1000000 };
enum { TICKS_PER_SECOND = 100 }; /* the unit of times() and of SIGCHLD's times */

struct process;

/* It names a process or thread by id, since the clock may outlive it. */
struct clock {
    enum { WALL_TIME, CPU_TIME, USER_TIME } counts;
    bool of_thread;
    uint32_t id;
};

/* Every wall clock starts at 0 with the first task. */
uint64_t clock_now_ns(void);

/* The clock that the current thread means by this number. False means EINVAL. */
bool clock_find(int32_t number, struct clock *clock);

/* Linux has no timer and no sleep on these clocks: EOPNOTSUPP. */
static inline bool clock_is_read_only(int32_t number)
{
    return number >= CLOCK_MONOTONIC_RAW && number <= CLOCK_MONOTONIC_COARSE;
}

/* False if its process or thread is gone. */
bool clock_read(struct clock clock, uint64_t *ns);

uint32_t cycles_to_ticks(uint64_t cycles);
uint64_t deadline_after(uint64_t ns);
uint64_t ns_until(uint64_t deadline);

/* These return the time, cut at about 30 years, or -EFAULT or -EINVAL. `wide` picks the 64-bit timespec. */
int64_t take_timespec(user_addr_t source, bool wide);
int64_t take_timeval(user_addr_t source);

/* These return 0 or -EFAULT. */
int32_t give_timespec(user_addr_t target, uint64_t ns, bool wide);
int32_t give_timeval(user_addr_t target, uint64_t ns);

#endif
