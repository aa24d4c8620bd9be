/* Waiting for children, and what processes have used. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/exit.h"
#include "kernel/linux/time/clock.h"

enum {
    WNOHANG = 1,
    WSTOPPED = 2,
    WEXITED = 4,
    WCONTINUED = 8,
    WNOWAIT = 0x1000000,
    WNOTHREAD = 0x20000000,
    WALL = 0x40000000
};
#define WCLONE 0x80000000U
enum { ANY_CHILD, BY_ID, BY_JOB, BY_DESCRIPTOR };

struct choice {
    uint32_t kind, id, flags;
};

struct ending {
    struct signal_info info; /* zeros if no child has ended */
    struct usage usage;
};

static struct usage usage_of(const struct process *process)
{
    const struct times times = group_times(&process->group);
    struct mm_counters counters;

    group_counters(&process->group, &counters);
    return (struct usage){times.user, times.running - times.user, counters.count[MM_COUNT_pgfault],
                          counters.count[MM_COUNT_pgmajfault], group_peak_resident(&process->group)};
}

static void add_usage(struct usage *sum, struct usage part)
{
    sum->user_cycles += part.user_cycles;
    sum->kernel_cycles += part.kernel_cycles;
    sum->faults += part.faults;
    sum->major_faults += part.major_faults;
    if (part.peak_resident > sum->peak_resident)
        sum->peak_resident = part.peak_resident;
}

static int32_t give_usage(user_addr_t target, struct usage usage)
{
    enum { TIMEVAL_BYTES = 8 };
    const struct {
        uint32_t peak_kb, unused[3], minor_faults, major_faults, rest[8];
    } counts = {.peak_kb = usage.peak_resident * (PAGE_SIZE / 1024),
                .minor_faults = (uint32_t)(usage.faults - usage.major_faults),
                .major_faults = (uint32_t)usage.major_faults};

    return give_timeval(target, cycles_to_ns(usage.user_cycles))
               ?: give_timeval(target + TIMEVAL_BYTES, cycles_to_ns(usage.kernel_cycles))
               ?: give_user(target + 2 * TIMEVAL_BYTES, &counts, sizeof counts);
}

static bool is_chosen(const struct process *child, struct choice choice)
{
    return child->parent == current_process() && (choice.kind != BY_JOB || child->job_id == choice.id) &&
           (choice.flags & WALL || (child->exit_signal != SIGCHLD) == !!(choice.flags & WCLONE));
}

static struct process *first_chosen(const struct list *children, struct choice choice)
{
    LIST_EACH (child, children, struct process, in_children)
        if (is_chosen(child, choice))
            return child;
    return NULL;
}

/* One that has ended, if there is any. */
static struct process *find_child(struct choice choice)
{
    const struct process *parent = current_process();

    if (choice.kind != BY_ID)
        return (choice.flags & WEXITED ? first_chosen(&parent->ended_children, choice) : NULL)
                   ?: first_chosen(&parent->children, choice);
    struct process *child = process_find(choice.id);
    return child && is_chosen(child, choice) && (choice.flags & WEXITED || !process_has_ended(child)) ? child : NULL;
}

/* Returns 0 or an error. */
static int32_t await_child(struct choice choice, struct ending *ending)
{
    struct process *child = NULL;

    while ((child = find_child(choice)) && !process_has_ended(child)) {
        if (choice.flags & WNOHANG)
            return 0;
        if (wait_on(&current_process()->child_ended, 0))
            return -ERESTART;
    }
    if (!child)
        return -ECHILD;
    *ending = (struct ending){process_end_info(child), usage_of(child)};
    add_usage(&ending->usage, child->children_usage);
    if (!(choice.flags & WNOWAIT)) {
        add_usage(&current_process()->children_usage, ending->usage);
        process_reap(child);
    }
    return 0;
}

/* What wait4() means by an id: that child, any child for -1, or else a job, with 0 for the caller's. */
static struct choice choice_of(int32_t id, uint32_t flags)
{
    if (id > 0)
        return (struct choice){BY_ID, (uint32_t)id, flags};
    if (id == -1)
        return (struct choice){ANY_CHILD, 0, flags};
    return (struct choice){BY_JOB, id ? -(uint32_t)id : current_process()->job_id, flags};
}

int32_t sys_wait4(int32_t id, user_addr_t status_at, uint32_t flags, user_addr_t usage)
{
    const struct choice choice = choice_of(id, flags | WEXITED);
    struct ending ending = {0};

    if (flags & ~(WNOHANG | WSTOPPED | WCONTINUED | WNOTHREAD | WALL | WCLONE))
        return -EINVAL;
    const int32_t error = id == INT32_MIN ? -ESRCH : await_child(choice, &ending);
    if (error || !ending.info.signal)
        return error;
    const uint32_t status = ending.info.sender.status << (ending.info.code == CLD_EXITED ? 8 : 0);
    if ((status_at && give_user(status_at, &status, sizeof status)) || (usage && give_usage(usage, ending.usage)))
        return -EFAULT;
    return (int32_t)ending.info.sender.id;
}

static int32_t check_waitid(uint32_t kind, int32_t id, uint32_t flags)
{
    const uint32_t events = WEXITED | WSTOPPED | WCONTINUED;

    if (flags & ~(events | WNOHANG | WNOWAIT | WNOTHREAD | WALL | WCLONE) || !(flags & events) ||
        kind > BY_DESCRIPTOR || (kind != ANY_CHILD && id < (kind == BY_ID)))
        return -EINVAL;
    return kind == BY_DESCRIPTOR ? -EBADF : 0; /* no descriptor stands for a process */
}

/* As on Linux, `info` is cleared even when the call fails. */
int32_t sys_waitid(uint32_t kind, int32_t id, user_addr_t info, uint32_t flags, user_addr_t usage)
{
    const struct choice choice = {kind, id ? (uint32_t)id : current_process()->job_id, flags};
    struct ending ending = {0};
    const int32_t error = check_waitid(kind, id, flags) ?: await_child(choice, &ending);

    if (usage && ending.info.signal && give_usage(usage, ending.usage))
        return -EFAULT;
    if (info && give_user(info, &ending.info, offsetof(struct signal_info, sender.user_ticks)))
        return -EFAULT;
    return error;
}

int32_t sys_getrusage(int32_t who, user_addr_t result)
{
    enum { CHILDREN = -1, THREAD = 1 };
    struct usage usage = who == CHILDREN ? current_process()->children_usage : usage_of(current_process());

    if (who < CHILDREN || who > THREAD)
        return -EINVAL;
    if (who == THREAD) {
        usage.user_cycles = current->times.user;
        usage.kernel_cycles = current->times.running - current->times.user;
    }
    return give_usage(result, usage);
}

int32_t sys_times(user_addr_t result)
{
    const struct times own = group_times(current->group);
    const struct usage *children = &current_process()->children_usage;
    const uint32_t ticks[] = {cycles_to_ticks(own.user), cycles_to_ticks(own.running - own.user),
                              cycles_to_ticks(children->user_cycles), cycles_to_ticks(children->kernel_cycles)};

    if (result && !copy_to_user(result, ticks, sizeof ticks))
        return -EFAULT;
    return (int32_t)(cycles_to_ticks(cpu_cycles() - machine_time.began) & INT32_MAX);
}
