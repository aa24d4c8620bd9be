/* Reading the clocks, and sleeping by them. */
#include "kernel/linux/process/process.h"
#include "kernel/linux/time/calls.h"
#include "kernel/linux/time/clock.h"
#include "kernel/linux/unsupported.h"

int32_t sys_clock_gettime(int32_t number, user_addr_t result, bool wide)
{
    struct clock clock;
    uint64_t ns = 0;

    return clock_find(number, &clock) && clock_read(clock, &ns) ? give_timespec(result, ns, wide) : -EINVAL;
}

int32_t sys_clock_getres(int32_t number, user_addr_t result, bool wide)
{
    struct clock clock;

    if (!clock_find(number, &clock))
        return -EINVAL;
    return result ? give_timespec(result, 1, wide) : 0;
}

int32_t sys_clock_nanosleep(int32_t number, uint32_t flags, user_addr_t wanted, user_addr_t left, bool wide)
{
    const bool absolute = flags & TIMER_ABSTIME;
    struct clock clock;

    if (!clock_find(number, &clock))
        return -EINVAL;
    if (clock_is_read_only(number))
        return -EOPNOTSUPP;
    if (clock.counts != WALL_TIME)
        return unsupported_flag("a CPU-time clock");
    const int64_t ns = take_timespec(wanted, wide);
    if (ns < 0)
        return (int32_t)ns;

    const uint64_t deadline = (absolute ? machine_time.began : cpu_cycles()) + ns_to_cycles((uint64_t)ns);
    for (uint64_t rest = 0; (rest = ns_until(deadline)) != 0;) {
        if (signal_is_pending())
            return left && !absolute && give_timespec(left, rest, wide) ? -EFAULT : -EINTR;
        scheduler_sleep(rest < NS_PER_SECOND ? SLEEP_TIMED : SLEEP_LONG, deadline);
    }
    return 0;
}

int32_t sys_gettimeofday(user_addr_t result, user_addr_t zone)
{
    const uint32_t utc[2] = {0};

    if (result && give_timeval(result, clock_now_ns()))
        return -EFAULT;
    return zone ? give_user(zone, utc, sizeof utc) : 0;
}

int32_t sys_time(user_addr_t result)
{
    const int32_t seconds = (int32_t)(clock_now_ns() / NS_PER_SECOND);

    return result && give_user(result, &seconds, sizeof seconds) ? -EFAULT : seconds;
}
