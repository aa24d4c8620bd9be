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

void group_enter_space(const struct task_group *group)
{
    if (!group->space->id)
        group->space->id = group->id;
    space_count_awake(group->space, true);
}

void group_switch_space(struct address_space *space)
{
    struct task_group *group = current->group;
    struct address_space *old = group->space;

    group_counters(group, &group->earlier_counters);
    group->earlier_peak = group_peak_resident(group);
    group->space = space;
    tables_activate(space ? space->tables : NULL);
    if (space)
        group_enter_space(group);
    if (old && old->users > 1)
        space_count_awake(old, false);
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
    return group->earlier_peak;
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
