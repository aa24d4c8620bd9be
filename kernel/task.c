#include "kernel/task.h"

#include "kernel/paging.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

struct task *tasks, *current;
bool run_failed;
static uint32_t task_count, last_id;

struct address_space *space_create(struct task *task)
{
    struct address_space *space = heap_alloc(sizeof *space);

    if (!space)
        return NULL;
    *space = (struct address_space){.tables = tables_create(), .task = task, .users = 1};
    if (space->tables)
        space->pages = mm_space_create(space->tables, mm_addr(USER_TOP), space);
    if (space->pages)
        return space;
    space_destroy(space);
    return NULL;
}

void space_destroy(struct address_space *space)
{
    if (space->pages)
        mm_space_destroy(space->pages);
    if (space->tables)
        tables_destroy(space->tables);
    heap_free(space, sizeof *space);
}

/* A shared space's counters go to the last task that leaves it. */
void task_counters(const struct task *task, struct mm_counters *counters)
{
    *counters = task->earlier_counters;
    for (size_t index = 0; task->space && task->space->users == 1 && index < MM_COUNTERS; index++)
        counters->count[index] += mm_space_counters(task->space->pages)->count[index];
}

struct usage task_usage(const struct task *task)
{
    struct mm_counters counters;

    task_counters(task, &counters);
    scheduler_charge();
    return (struct usage){task->times.user, task->times.running - task->times.user, counters.count[MM_COUNT_pgfault],
                          counters.count[MM_COUNT_pgmajfault]};
}

void task_switch_space(struct address_space *space)
{
    struct address_space *old = current->space;

    task_counters(current, &current->earlier_counters);
    current->space = space;
    tables_activate(space ? space->tables : NULL);
    if (!old)
        return;
    if (current->lender) {
        old->task = current->lender;
        scheduler_wake(current->lender);
        current->lender = NULL;
    }
    if (--old->users == 0)
        space_destroy(old);
}

struct task *task_create(void (*start)(void), int32_t *error)
{
    struct task *task = task_count < MAX_TASKS ? heap_alloc(sizeof *task) : NULL;

    *error = task_count < MAX_TASKS ? -ENOMEM : -EAGAIN;
    if (!task)
        return NULL;
    task_count++;
    task->stack_top = stack_create();
    if (!task->stack_top) {
        task_discard(task);
        return NULL;
    }
    task->start = start;
    cpu_state_reset(&task->cpu);
    return task;
}

void task_discard(struct task *task)
{
    if (task->stack_top)
        stack_destroy(task->stack_top);
    heap_free(task, sizeof *task);
    task_count--;
}

struct task *task_find(uint32_t id)
{
    EACH_TASK (task)
        if (task->id == id)
            return task;
    return NULL;
}

void task_launch(struct task *task)
{
    struct task **last = &tasks;

    while (*last)
        last = &(*last)->next;
    *last = task;
    do
        last_id = last_id % INT32_MAX + 1;
    while (task_find(last_id));
    task->id = last_id;
    task->started = cpu_cycles();
    scheduler_add(task);
}

void task_reap(struct task *task)
{
    struct task **place = &tasks;

    while (*place != task)
        place = &(*place)->next;
    *place = task->next;
    task_discard(task);
}

/* Children live on without a parent, and are reaped when they end. */
static void abandon_children(void)
{
    for (struct task *task = tasks, *next = NULL; task; task = next) {
        next = task->next;
        if (task->lender == current)
            task->lender = current->lender;
        if (task->parent != current)
            continue;
        task->parent = NULL;
        if (task->state == TASK_ENDED)
            task_reap(task);
    }
}

void task_exit(uint32_t wait_status)
{
    struct task *parent = current->parent;

    current->wait_status = wait_status;
    run_failed |= current->named && wait_status;
    descriptors_close_all(&current->descriptors);
    abandon_children();
    /* Killed in vfork, it leaves the space to the child that is using it. */
    if (current->space && current->space->task != current)
        current->lender = NULL;
    task_switch_space(NULL);
    statistics_task_ended();
    if (parent) {
        signal_send(parent, SIGCHLD, NULL);
        scheduler_wake_all(&parent->children);
        if (signal_is_ignored(parent, SIGCHLD))
            current->parent = NULL;
    }
    scheduler_leave();
}
