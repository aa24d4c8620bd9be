#include "kernel/task.h"

#include "kernel/scheduler.h"
#include "kernel/statistics.h"
#include "kernel/x86/paging.h"

bool run_failed;

struct task *task_create(void (*start)(void))
{
    struct task *task = heap_alloc(sizeof *task);

    if (!task)
        return NULL;
    task->stack_top = stack_create();
    if (!task->stack_top) {
        heap_free(task, sizeof *task);
        return NULL;
    }
    task->start = start;
    cpu_state_reset(&task->cpu);
    return task;
}

bool task_share_space(struct task *task, const struct address_space *space)
{
    task->pager = mm_thread_create(space->pages, task);
    return task->pager != NULL;
}

void task_launch(struct task *task, struct task_group *group)
{
    if (!group->tasks.first) {
        list_append(&groups, &group->in_groups);
        group->started = cpu_cycles();
    }
    list_append(&group->tasks, &task->in_group);
    task->group = group;
    if (group->space)
        group_enter_space(task);
    scheduler_add(task);
}

void task_leave_group(void)
{
    struct task_group *group = current->group;
    const bool last = group->tasks.first == group->tasks.last;

    if (last)
        group_switch_space(NULL);
    else
        group_leave_space();
    scheduler_charge();
    times_add(&group->earlier_times, &current->times);
    list_remove(&group->tasks, &current->in_group);
    if (last) {
        list_remove(&groups, &group->in_groups);
        run_failed |= group->named && (group->signal || group->status);
        statistics_group_ended(group);
    }
}
