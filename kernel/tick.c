#include "kernel/tick.h"

#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

bool tick_due, timer_ticks_pager = true;
uint64_t pager_ticks;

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

void tick_start(void)
{
    tick_timer.deadline = machine_time.began;
    schedule_tick();
}

void tick_pager(void)
{
    pager_ticks++;
    mm_tick(current_space() ? current_space()->pages : NULL);
}

void tick(void)
{
    tick_due = false;
    machine_time.ticks++;
    machine_time.idle_ticks += current == &idler;
    if (timer_ticks_pager)
        tick_pager();
    if (options.sample && machine_time.ticks % options.sample == 0)
        statistics_sample();
    schedule_tick();
}
