/* Reading and setting resource limits. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/time/timers.h"

/* The soft limit sends SIGXCPU once a second, and the hard limit SIGKILL. */
bool limit_cpu_time(struct process *process, struct limit limit)
{
    const uint64_t seconds[] = {limit.soft < limit.hard ? limit.soft : LIMIT_NONE, limit.hard};

    for (uint32_t id = TIMER_CPU_SOFT; id <= TIMER_CPU_HARD; id++) {
        const uint64_t at = seconds[id - TIMER_CPU_SOFT];
        const uint64_t ns = at < UINT32_MAX ? at * NS_PER_SECOND + 1 : 0;
        if (!ns && !signal_timer_find(process, id))
            continue;
        struct signal_timer *timer = signal_timer_standard(process, id);
        if (!timer)
            return false;
        signal_timer_set(timer, (struct timer_setting){NS_PER_SECOND, ns}, true);
    }
    return true;
}

static int32_t set_limit(struct process *process, uint32_t resource, struct limit limit)
{
    if (limit.soft > limit.hard)
        return -EINVAL;
    if (limit.hard > limit_at_most(resource).hard)
        return -EPERM;
    if (resource == RLIMIT_CPU && !process_has_ended(process) && !limit_cpu_time(process, limit))
        return -ENOMEM;
    process->limits[resource] = limit;
    return 0;
}

int32_t sys_prlimit64(int32_t id, uint32_t resource, user_addr_t wanted, user_addr_t old)
{
    struct limit limit;

    if (wanted && !copy_from_user(&limit, wanted, sizeof limit))
        return -EFAULT;
    struct process *process = process_named(id);
    if (!process || resource >= RESOURCES)
        return process ? -EINVAL : -ESRCH;
    const struct limit before = process->limits[resource];
    const int32_t error = wanted ? set_limit(process, resource, limit) : 0;
    return error || !old ? error : give_user(old, &before, sizeof before);
}

int32_t sys_getrlimit(uint32_t resource, user_addr_t result, uint32_t infinity)
{
    if (resource >= RESOURCES)
        return -EINVAL;
    const struct limit limit = current_process()->limits[resource];
    const uint32_t words[] = {limit.soft < infinity ? (uint32_t)limit.soft : infinity,
                              limit.hard < infinity ? (uint32_t)limit.hard : infinity};
    return give_user(result, words, sizeof words);
}

int32_t sys_setrlimit(uint32_t resource, user_addr_t wanted)
{
    uint32_t words[2];

    if (!copy_from_user(words, wanted, sizeof words))
        return -EFAULT;
    if (resource >= RESOURCES)
        return -EINVAL;
    return set_limit(
        current_process(), resource,
        (struct limit){words[0] == UINT32_MAX ? LIMIT_NONE : words[0], words[1] == UINT32_MAX ? LIMIT_NONE : words[1]});
}
