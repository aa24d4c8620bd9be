#include "kernel/scheduler.h"

#include "kernel/fault.h"
#include "kernel/paging.h"
#include "kernel/replay.h"
#include "kernel/run.h"
#include "kernel/statistics.h"
#include "kernel/swap.h"

struct queue {
    struct task *first, *last;
};

struct machine_time machine_time;
bool attention;

static struct queue urgent, ready;
static struct task idler;  /* the boot stack: it waits for interrupts when no task can run */
static struct task *ended; /* cannot free its own stack, so the next to run does */
static uint64_t charged_until;
static uint32_t disk_sleepers, timed_sleepers;
static bool tick_due;

static void append(struct queue *queue, struct task *task)
{
    task->state = TASK_READY;
    task->next_ready = NULL;
    *(queue->first ? &queue->last->next_ready : &queue->first) = task;
    queue->last = task;
}

static void prepend(struct queue *queue, struct task *task)
{
    task->state = TASK_READY;
    task->next_ready = queue->first;
    if (!queue->first)
        queue->last = task;
    queue->first = task;
}

static struct task *take_next(void)
{
    struct queue *queue = urgent.first ? &urgent : &ready;
    struct task *task = queue->first;

    if (!task)
        return &idler;
    queue->first = task->next_ready;
    return task;
}

void scheduler_charge(void)
{
    const uint64_t now = cpu_cycles();

    current->times.running += now - charged_until;
    charged_until = now;
}

static void after_switch(void)
{
    if (ended && !ended->parent)
        task_reap(ended);
    ended = NULL;
    attention |= signal_is_pending(current);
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
        tables_activate(to->space ? to->space->tables : NULL);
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
    scheduler_attend(task_registers(current));
    return_to_user(task_registers(current));
}

static void alarm_rang(struct timer *timer)
{
    scheduler_wake((struct task *)((char *)timer - offsetof(struct task, alarm)));
}

void scheduler_add(struct task *task)
{
    /* What switch_stacks() pops: four registers, and where to return. first_run() itself has nowhere to. */
    uintptr_t *stack = (uintptr_t *)task_registers(task) - 6;

    stack[4] = (uintptr_t)first_run;
    task->stack_pointer = (uintptr_t)stack;
    task->alarm.expire = alarm_rang;
    append(&ready, task);
}

void scheduler_yield(void)
{
    append(&ready, current);
    reschedule();
}

void scheduler_leave(void)
{
    current->state = TASK_ENDED;
    ended = current;
    reschedule();
    __builtin_unreachable();
}

void scheduler_sleep(enum sleep_kind kind, const void *channel, uint64_t deadline)
{
    struct address_space *space = current->space;
    const bool blocked = kind == SLEEP_LONG && space->task == current;
    const uint64_t began = cpu_cycles();

    current->state = TASK_ASLEEP;
    current->channel = channel;
    disk_sleepers += kind == SLEEP_DISK;
    timed_sleepers += deadline != 0;
    if (deadline)
        timer_start(&current->alarm, deadline);
    if (blocked)
        mm_space_set_blocked(space->pages, true);
    reschedule();
    if (blocked)
        mm_space_set_blocked(space->pages, false);
    if (deadline)
        timer_cancel(&current->alarm);
    timed_sleepers -= deadline != 0;
    disk_sleepers -= kind == SLEEP_DISK;
    if (kind == SLEEP_DISK)
        current->times.waiting += cpu_cycles() - began;
}

void scheduler_wake(struct task *task)
{
    if (task->state == TASK_ASLEEP)
        append(&ready, task);
}

void scheduler_wake_all(const void *channel)
{
    EACH_TASK (task)
        if (task->channel == channel)
            scheduler_wake(task);
}

void mm_port_wake(void *owner)
{
    struct task *task = ((struct address_space *)owner)->task;

    if (task->state == TASK_ASLEEP) {
        append(&urgent, task);
        attention = true;
    }
}

/* The interrupt only notes the tick. Its work follows outside the handler. */
static void tick_expired(struct timer *timer)
{
    (void)timer;
    tick_due = attention = true;
}

static struct timer tick_timer = {.expire = tick_expired};

/* Keeps the beat, but leaves the tasks half a period however long the tick's work took. */
static void schedule_tick(void)
{
    const uint64_t period = cycles_per_ms * 1000ULL / options.hz;
    const uint64_t on_beat = tick_timer.deadline + period, earliest = cpu_cycles() + period / 2;

    timer_start(&tick_timer, on_beat > earliest ? on_beat : earliest);
}

static void tick(void)
{
    tick_due = false;
    machine_time.ticks++;
    machine_time.idle_ticks += current == &idler;
    if (!replay_makes_ticks())
        mm_tick(current->space ? current->space->pages : NULL);
    if (options.sample && machine_time.ticks % options.sample == 0)
        statistics_sample();
    schedule_tick();
}

__attribute__((noinline)) void scheduler_attend(struct registers *registers)
{
    do {
        attention = false;
        if (tick_due) {
            fault_note_tick(registers);
            tick();
            scheduler_yield();
        } else if (urgent.first) {
            prepend(&ready, current);
            reschedule();
        }
        signal_deliver(registers);
    } while (attention);
    machine_time.left_kernel = cpu_cycles();
}

/* Nothing can run, and nothing that time or a disk will bring can change that. */
static void end_deadlock(void)
{
    EACH_TASK (task) {
        if (task->state == TASK_ASLEEP) {
            signal_kill(task, SIGKILL, "deadlock: every task waits for another");
            return;
        }
    }
}

static void idle(void)
{
    if (tasks && !disk_sleepers && !timed_sleepers) {
        end_deadlock();
        return;
    }
    mm_idle();
    const uint64_t began = cpu_cycles();
    /* QEMU's icount skips a halt, so guest time would race ahead of a real disk. */
    if (swap_waits_for_host())
        cpu_poll_interrupts();
    else if (!urgent.first)
        cpu_await_interrupt();
    *(disk_sleepers ? &machine_time.waiting : &machine_time.idle) += cpu_cycles() - began;
    if (tick_due)
        tick();
}

void scheduler_run(void)
{
    current = &idler;
    machine_time.began = charged_until = tick_timer.deadline = cpu_cycles();
    schedule_tick();
    for (reschedule(); tasks || mm_usage().transfers; reschedule())
        idle();
}
