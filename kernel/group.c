#include "kernel/group.h"

#include "common/text.h"
#include "kernel/scheduler.h"
#include "kernel/x86/paging.h"

struct list groups;

void group_kill(struct task_group *group, uint32_t signal, const char *reason)
{
    if (!group->ending) {
        struct text text = text_in(group->reason, sizeof group->reason);
        text_add(&text, reason);
        group->ending = true;
        group->signal = signal;
    }
    LIST_EACH (task, &group->tasks, struct task, in_group) {
        task->killed = true;
        task_notify(task);
    }
}

void group_enter_space(struct task *task)
{
    struct address_space *space = task->group->space;

    if (!task->pager) {
        task->pager = space->first_pager;
        space->first_pager = NULL;
        space->id = task->group->id;
    }
    space_count_awake(space, true);
}

void group_leave_space(void)
{
    mm_thread_destroy(current->pager);
    current->pager = NULL;
    space_count_awake(current_space(), false);
}

void group_switch_space(struct address_space *space)
{
    struct task_group *group = current->group;
    struct address_space *old = group->space;

    if (old)
        group_leave_space();
    group_counters(group, &group->earlier_counters);
    group->earlier_peak = group_peak_resident(group);
    group->space = space;
    tables_activate(space ? space->tables : NULL);
    if (space)
        group_enter_space(current);
    if (old)
        space_release(old);
}

/* A shared space's counters go to the last group that leaves it. */
void group_counters(const struct task_group *group, struct mm_counters *counters)
{
    *counters = group->earlier_counters;
    for (size_t index = 0; group->space && group->space->users == 1 && index < MM_COUNTERS; index++)
        counters->count[index] += mm_space_counters(group->space->pages)->count[index];
}

uint32_t group_peak_resident(const struct task_group *group)
{
    const uint32_t peak = group->space ? mm_space_usage(group->space->pages).peak_resident : 0;

    return peak > group->earlier_peak ? peak : group->earlier_peak;
}

void times_add(struct times *sum, const struct times *part)
{
    sum->user += part->user;
    sum->running += part->running;
    sum->waiting += part->waiting;
    sum->in_faults += part->in_faults;
}

struct times group_times(const struct task_group *group)
{
    struct times sum = group->earlier_times;

    scheduler_charge();
    LIST_EACH (task, &group->tasks, struct task, in_group)
        times_add(&sum, &task->times);
    return sum;
}
