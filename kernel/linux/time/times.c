/* The half of clock.h that needs no process: the time now, and times in their units and forms. */
#include "kernel/linux/abi.h"
#include "kernel/linux/time/clock.h"
#include "kernel/scheduler.h"

enum { LONGEST_SECONDS = 1000000000 };

uint64_t clock_now_ns(void)
{
    return cycles_to_ns(cpu_cycles() - machine_time.began);
}

uint32_t cycles_to_ticks(uint64_t cycles)
{
    return (uint32_t)(cycles_to_ns(cycles) / (NS_PER_SECOND / TICKS_PER_SECOND));
}

uint64_t deadline_after(uint64_t ns)
{
    return cpu_cycles() + ns_to_cycles(ns);
}

uint64_t ns_until(uint64_t deadline)
{
    const uint64_t now = cpu_cycles();

    return deadline > now ? cycles_to_ns(deadline - now) : 0;
}

static int64_t join(int64_t seconds, int32_t fraction, int32_t ns_each)
{
    if (seconds < 0 || fraction < 0 || fraction >= NS_PER_SECOND / ns_each)
        return -EINVAL;
    return (seconds < LONGEST_SECONDS ? seconds : LONGEST_SECONDS) * NS_PER_SECOND + (int64_t)fraction * ns_each;
}

int64_t take_timespec(user_addr_t source, bool wide)
{
    int32_t words[4];

    if (!copy_from_user(words, source, wide ? 16 : 8))
        return -EFAULT;
    return wide ? join((int64_t)words[1] * (1LL << 32) + (uint32_t)words[0], words[2], 1) : join(words[0], words[1], 1);
}

int64_t take_timeval(user_addr_t source)
{
    int32_t words[2];

    return copy_from_user(words, source, sizeof words) ? join(words[0], words[1], NS_PER_US) : -EFAULT;
}

int32_t give_timespec(user_addr_t target, uint64_t ns, bool wide)
{
    const uint64_t parts[] = {ns / NS_PER_SECOND, ns % NS_PER_SECOND};
    const uint32_t narrow[] = {(uint32_t)parts[0], (uint32_t)parts[1]};

    return wide ? give_user(target, parts, sizeof parts) : give_user(target, narrow, sizeof narrow);
}

int32_t give_timeval(user_addr_t target, uint64_t ns)
{
    const uint32_t parts[] = {(uint32_t)(ns / NS_PER_SECOND), (uint32_t)(ns % NS_PER_SECOND / NS_PER_US)};

    return give_user(target, parts, sizeof parts);
}
