/* Random bytes, and facts about the machine. All of them repeat from run to run. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/random.h"
#include "kernel/linux/time/clock.h"
#include "kernel/memory.h"
#include "kernel/run.h"

int32_t sys_getrandom(user_addr_t buffer, uint32_t bytes, uint32_t flags)
{
    enum { NONBLOCK = 1, RANDOM = 2, INSECURE = 4, MOST_BYTES = 32 * 1024 * 1024 - 1 };
    uint8_t random[256];
    uint32_t done = 0;

    if (flags & ~(uint32_t)(NONBLOCK | RANDOM | INSECURE) || (flags & RANDOM && flags & INSECURE))
        return -EINVAL;
    for (bytes = bytes < MOST_BYTES ? bytes : MOST_BYTES; done < bytes && !(done && signal_is_pending());) {
        const uint32_t part = bytes - done < sizeof random ? bytes - done : sizeof random;
        random_fill(random, part);
        const int32_t copied = fill_user(buffer + done, random, part);
        if (copied < 0)
            return done ? (int32_t)done : copied;
        done += (uint32_t)copied;
    }
    return (int32_t)done;
}

/* RAM is the machine's, as under a Linux control group, so a program picks the algorithms that it would there. */
int32_t sys_sysinfo(user_addr_t result)
{
    const struct mm_usage usage = mm_usage();
    const struct {
        uint32_t uptime, loads[3], ram, free_ram, shared, buffers, swap, free_swap, tasks, high[2], unit, rest[2];
    } info = {
        .uptime = (uint32_t)(clock_now_ns() / NS_PER_SECOND),
        .ram = (uint32_t)(memory.ram_bytes / PAGE_SIZE),
        .free_ram = options.frames - usage.frames_used,
        .swap = options.swap,
        .free_swap = options.swap - usage.slots_used,
        .tasks = thread_count,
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
