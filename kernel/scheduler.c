#include "kernel/scheduler.h"

#include "kernel/x86/paging.h"

static struct task_group no_group;

struct machine_time machine_time;
struct sleepers sleepers;
struct task *current, idler;
bool attention;

static struct list urgent, ready;
static struct task *ended; /* cannot free its own stack, so the next to run does */
static uint64_t charged_until;

void scheduler_init(void)
{
    idler.group = &no_group;
    current = &idler;
    machine_time.began = charged_until = cpu_cycles();
}

static void enqueue(struct list *queue, struct task *task)
{
    task->state = TASK_READY;
    list_append(queue, &task->in_queue);
}

static struct task *take_next(void)
{
    struct list *queue = urgent.first ? &urgent : &ready;
    struct task *task = CONTAINER(queue->first, struct task, in_queue);

    if (!task)
        return &idler;
    list_remove(queue, &task->in_queue);
    return task;
}

void scheduler_charge(void)
{
    const uint64_t now = cpu_cycles();

    current->times.running += now - charged_until;
    charged_until = now;
}

void scheduler_discard(struct task *task)
{
    stack_destroy(task->stack_top);
    heap_free(task, sizeof *task);
}

static void after_switch(void)
{
    if (ended)
        scheduler_discard(ended);
    ended = NULL;
    attention |= current->notified;
}

/* Gives the CPU away. The caller has queued the current task, or put it to sleep. */
static void reschedule(void)
{
    static const struct task *loaded; /* whose registers and tables the CPU has; the idler needs none */
    struct task *from = current, *to = take_next();

    to->state = TASK_RUNNING;
    if (to == from)
        return;
    scheduler_charge();
    if (from != &idler)
        cpu_state_save(&from->cpu);
    if (from->state == TASK_ENDED)
        loaded = NULL;
    if (to != &idler && to != loaded) {
        cpu_state_load(&to->cpu);
        cpu_set_kernel_stack(to->stack_top);
        tables_activate(to->group->space ? to->group->space->tables : NULL);
        loaded = to;
    }
    current = to;
    switch_stacks(&from->stack_pointer, to->stack_pointer);
    after_switch();
}

static _Noreturn void first_run(void)
{
    after_switch();
    current->start();
    __builtin_unreachable();
}

static void alarm_rang(struct timer *timer)
{
    scheduler_wake(CONTAINER(timer, struct task, alarm));
}

void scheduler_add(struct task *task)
{
    /* What switch_stacks() pops: four registers, and where to return. first_run() itself has nowhere to. */
    uintptr_t *stack = (uintptr_t *)task_registers(task) - 6;

    stack[4] = (uintptr_t)first_run;
    task->stack_pointer = (uintptr_t)stack;
    task->alarm.expire = alarm_rang;
    enqueue(&ready, task);
}

void scheduler_yield(void)
{
    if (current != &idler)
        enqueue(&ready, current);
    reschedule();
}

bool scheduler_has_urgent(void)
{
    return urgent.first != NULL;
}

void scheduler_preempt(void)
{
    current->state = TASK_READY;
    list_prepend(&ready, &current->in_queue);
    reschedule();
}

void scheduler_leave(void)
{
    current->state = TASK_ENDED;
    ended = current;
    reschedule();
    __builtin_unreachable();
}

void scheduler_sleep(enum sleep_kind kind, uint64_t deadline)
{
    struct address_space *space = current_space();
    const bool blocked = kind == SLEEP_LONG && space;
    const uint64_t began = cpu_cycles();

    if (kind != SLEEP_DISK && space)
        mm_thread_progressed(current->pager);
    current->state = TASK_ASLEEP;
    sleepers.for_disk += kind == SLEEP_DISK;
    sleepers.for_time += deadline != 0;
    if (deadline)
        timer_start(&current->alarm, deadline);
    if (blocked)
        space_count_awake(space, false);
    reschedule();
    if (blocked)
        space_count_awake(space, true);
    timer_cancel(&current->alarm);
    sleepers.for_time -= deadline != 0;
    sleepers.for_disk -= kind == SLEEP_DISK;
    if (kind == SLEEP_DISK)
        current->times.waiting += cpu_cycles() - began;
}

void scheduler_wake(struct task *task)
{
    if (task->state == TASK_ASLEEP)
        enqueue(&ready, task);
}

void scheduler_wake_urgently(struct task *task)
{
    if (task->state == TASK_ASLEEP) {
        enqueue(&urgent, task);
        attention = true;
    }
}

void task_notify(struct task *task)
{
    task->notified = attention = true;
    scheduler_wake(task);
}
