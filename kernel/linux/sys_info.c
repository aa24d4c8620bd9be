/* Time, random bytes and facts about the machine. All of them repeat from run to run. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/random.h"
#include "kernel/memory.h"
#include "kernel/run.h"

enum { PROCESS_CLOCK = 2, THREAD_CLOCK = 3, LAST_CLOCK = 7, LONGEST_SLEEP_SECONDS = 1000000000 };

/* Every wall clock starts at 0 with the first task. */
static uint64_t now_ns(void)
{
    return cycles_to_ns(cpu_cycles() - machine_time.began);
}

static int32_t give_time(user_addr_t target, uint64_t ns, bool wide)
{
    const uint64_t parts[] = {ns / NS_PER_SECOND, ns % NS_PER_SECOND};
    const uint32_t narrow[] = {(uint32_t)parts[0], (uint32_t)parts[1]};

    return wide ? give_user(target, parts, sizeof parts) : give_user(target, narrow, sizeof narrow);
}

/* Returns nanoseconds, or an error. */
static int64_t take_time(user_addr_t source, bool wide)
{
    int32_t words[4];

    if (!copy_from_user(words, source, wide ? 16 : 8))
        return -EFAULT;
    const int64_t seconds = wide ? (int64_t)words[1] * (1LL << 32) + (uint32_t)words[0] : words[0];
    const int32_t ns = words[wide ? 2 : 1];
    if (seconds < 0 || ns < 0 || ns >= NS_PER_SECOND)
        return -EINVAL;
    return (seconds < LONGEST_SLEEP_SECONDS ? seconds : LONGEST_SLEEP_SECONDS) * NS_PER_SECOND + ns;
}

static bool is_cpu_clock(uint32_t clock)
{
    return clock == PROCESS_CLOCK || clock == THREAD_CLOCK;
}

int32_t sys_clock_gettime(uint32_t clock, user_addr_t result, bool wide)
{
    if (clock > LAST_CLOCK)
        return -EINVAL;
    scheduler_charge();
    return give_time(result, is_cpu_clock(clock) ? cycles_to_ns(current->times.running) : now_ns(), wide);
}

int32_t sys_clock_nanosleep(uint32_t clock, uint32_t flags, user_addr_t wanted, user_addr_t left, bool wide)
{
    enum { ABSOLUTE = 1 };
    const int64_t ns = clock > LAST_CLOCK || is_cpu_clock(clock) ? -EINVAL : take_time(wanted, wide);

    if (ns < 0)
        return (int32_t)ns;
    const uint64_t deadline = (flags & ABSOLUTE ? machine_time.began : cpu_cycles()) + ns_to_cycles((uint64_t)ns);
    for (uint64_t now = 0; (now = cpu_cycles()) < deadline;) {
        const uint64_t rest = cycles_to_ns(deadline - now);
        if (signal_is_pending())
            return left && !(flags & ABSOLUTE) && give_time(left, rest, wide) ? -EFAULT : -EINTR;
        scheduler_sleep(rest < NS_PER_SECOND ? SLEEP_TIMED : SLEEP_LONG, deadline);
    }
    return 0;
}

int32_t sys_gettimeofday(user_addr_t result, user_addr_t zone)
{
    const uint64_t ns = now_ns();
    const uint32_t time[] = {(uint32_t)(ns / NS_PER_SECOND), (uint32_t)(ns % NS_PER_SECOND / NS_PER_US)}, utc[2] = {0};

    return (result && give_user(result, time, sizeof time)) || (zone && give_user(zone, utc, sizeof utc)) ? -EFAULT : 0;
}

int32_t sys_time(user_addr_t result)
{
    const int32_t seconds = (int32_t)(now_ns() / NS_PER_SECOND);

    return result && give_user(result, &seconds, sizeof seconds) ? -EFAULT : seconds;
}

int32_t sys_getrandom(user_addr_t buffer, uint32_t bytes, uint32_t flags)
{
    uint8_t random[256];

    if (flags > 7)
        return -EINVAL;
    bytes = bytes < sizeof random ? bytes : sizeof random;
    random_fill(random, bytes);
    return fill_user(buffer, random, bytes);
}

int32_t sys_getrlimit(uint32_t resource, user_addr_t result)
{
    enum { STACK = 3, PROCESSES = 6, DESCRIPTORS = 7, LOCKED = 8, RESOURCES = 16 };
    const uint32_t limit = resource == STACK         ? USER_STACK_BYTES
                           : resource == PROCESSES   ? MAX_TASKS
                           : resource == DESCRIPTORS ? MAX_DESCRIPTORS
                           : resource == LOCKED      ? mm_usage().lock_limit * PAGE_SIZE
                                                     : UINT32_MAX;

    return resource < RESOURCES ? give_user(result, (const uint32_t[]){limit, limit}, 2 * sizeof limit) : -EINVAL;
}

/* RAM is the machine's, as under a Linux control group, so a program picks the algorithms that it would there. */
int32_t sys_sysinfo(user_addr_t result)
{
    const struct mm_usage usage = mm_usage();
    struct {
        uint32_t uptime, loads[3], ram, free_ram, shared, buffers, swap, free_swap, tasks, high[2], unit, rest[2];
    } info = {
        .uptime = (uint32_t)(now_ns() / NS_PER_SECOND),
        .ram = (uint32_t)(memory.ram_bytes / PAGE_SIZE),
        .free_ram = options.frames - usage.frames_used,
        .swap = options.swap,
        .free_swap = options.swap - usage.slots_used,
        .tasks = process_count,
        .unit = PAGE_SIZE,
    };

    return give_user(result, &info, sizeof info);
}

/* glibc reads the release, and wants a Linux that it knows. */
int32_t sys_uname(user_addr_t result)
{
    static const char names[6][65] = {"Linux", "secondhand", "6.1.0-secondhand", SECONDHAND_VERSION, "i686", "(none)"};

    return give_user(result, names, sizeof names);
}
