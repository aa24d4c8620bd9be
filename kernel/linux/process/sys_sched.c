/* What a task may ask about scheduling. There is one CPU, one policy, SCHED_OTHER, and one priority. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/time/clock.h"
#include "kernel/linux/unsupported.h"
#include "kernel/run.h"

enum { SCHED_OTHER, SCHED_FIFO, SCHED_RR, SCHED_NONE = 4, LAST_POLICY = 6 };

/* Returns 0 if the id is 0 or that of a thread, or an error. */
static int32_t check_id(int32_t id)
{
    return id < 0 ? -EINVAL : process_named(id) ? 0 : -ESRCH;
}

int32_t sys_sched_getaffinity(int32_t id, uint32_t bytes, user_addr_t set)
{
    const uint32_t first_cpu = 1;

    if (!bytes || bytes % sizeof first_cpu)
        return -EINVAL;
    if (!process_named(id))
        return -ESRCH;
    return give_user(set, &first_cpu, sizeof first_cpu) ?: (int32_t)sizeof first_cpu;
}

int32_t sys_sched_setaffinity(int32_t id, uint32_t bytes, user_addr_t set)
{
    uint8_t cpus = 0;

    if (bytes && !copy_from_user(&cpus, set, sizeof cpus))
        return -EFAULT;
    if (!process_named(id))
        return -ESRCH;
    return cpus & 1 ? 0 : -EINVAL;
}

int32_t sys_getcpu(user_addr_t cpu, user_addr_t node)
{
    const uint32_t first = 0;

    if (cpu && give_user(cpu, &first, sizeof first))
        return -EFAULT;
    return node ? give_user(node, &first, sizeof first) : 0;
}

int32_t sys_sched_getscheduler(int32_t id)
{
    return check_id(id) ?: SCHED_OTHER;
}

int32_t sys_sched_getparam(int32_t id, user_addr_t priority_at)
{
    const uint32_t priority = 0;

    return !priority_at ? -EINVAL : check_id(id) ?: give_user(priority_at, &priority, sizeof priority);
}

int32_t sys_sched_setscheduler(int32_t id, uint32_t policy, user_addr_t priority_at)
{
    uint32_t priority = 0;

    if (!priority_at || id < 0)
        return -EINVAL;
    if (!copy_from_user(&priority, priority_at, sizeof priority))
        return -EFAULT;
    if (!process_named(id))
        return -ESRCH;
    if (policy != SCHED_OTHER)
        return unsupported_value("policy", policy);
    return priority ? -EINVAL : 0;
}

int32_t sys_sched_priority_bound(uint32_t policy, int32_t of_realtime)
{
    if (policy > LAST_POLICY || policy == SCHED_NONE)
        return -EINVAL;
    return policy == SCHED_FIFO || policy == SCHED_RR ? of_realtime : 0;
}

int32_t sys_sched_rr_get_interval(int32_t id, user_addr_t result, bool wide)
{
    return check_id(id) ?: give_timespec(result, NS_PER_SECOND / options.hz, wide);
}

static int32_t check_target(uint32_t kind, int32_t id)
{
    enum { PROCESS, JOB, USER };

    if (kind > USER)
        return -EINVAL;
    if (kind == JOB && id) {
        LIST_EACH (process, &processes, struct process, in_processes)
            if (process->job_id == (uint32_t)id)
                return 0;
    }
    return !id || (kind == PROCESS && process_named(id)) ? 0 : -ESRCH;
}

int32_t sys_getpriority(uint32_t kind, int32_t id)
{
    enum { NICE_OF_ZERO = 20 };

    return check_target(kind, id) ?: NICE_OF_ZERO;
}

int32_t sys_setpriority(uint32_t kind, int32_t id, int32_t nice)
{
    if (check_target(kind, id) || !nice)
        return check_target(kind, id);
    unsupported_flag("a priority other than 0");
    return -EACCES;
}
