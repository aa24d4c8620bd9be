/*
 * A timer that has sent its signal stays quiet until the signal is taken, so no interval is too short for the kernel.
 * CPU time runs no faster than wall time. So a timer on a CPU clock wakes after the time that is left, and looks again.
 */
#include "kernel/linux/time/timers.h"

#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

/* The least time between two looks at a CPU clock, and between two signals that nobody takes. */
enum { CPU_CLOCK_STEP_NS = 1000000, IGNORED_STEP_NS = 10000000 };

static void disarm(struct signal_timer *timer)
{
    if (!timer->armed)
        return;
    timer_cancel(&timer->wakeup);
    timer->armed = false;
    sleepers.for_time -= timer->clock.counts == WALL_TIME;
}

/* While a timer on the wall clock is armed, tasks that all sleep are not in a deadlock. */
static void arm(struct signal_timer *timer, uint64_t now, uint64_t least)
{
    const uint64_t left = timer->setting.value > now ? timer->setting.value - now : 0;

    if (timer->clock.counts != WALL_TIME && least < CPU_CLOCK_STEP_NS)
        least = CPU_CLOCK_STEP_NS;
    timer->armed = true;
    sleepers.for_time += timer->clock.counts == WALL_TIME;
    timer_start(&timer->wakeup, deadline_after(left > least ? left : least) + 1);
}

/* Moves a periodic timer's next expiry past `now`. Returns by how many intervals. */
static uint64_t catch_up(struct timer_setting *setting, uint64_t now)
{
    if (!setting->value || !setting->interval || setting->value > now)
        return 0;
    const uint64_t steps = (now - setting->value) / setting->interval + 1;
    setting->value += steps * setting->interval;
    return steps;
}

static void signal_left_queue(struct queued_signal *signal, bool taken)
{
    struct signal_timer *timer = CONTAINER(signal, struct signal_timer, signal);
    uint64_t now = 0;

    if (timer->armed || !timer->setting.value || !clock_read(timer->clock, &now))
        return;
    const uint64_t steps = catch_up(&timer->setting, now);
    timer->overrun = steps > INT32_MAX ? INT32_MAX : steps ? (uint32_t)steps - 1 : 0;
    if (signal->info.code == SI_TIMER)
        signal->info.timer.overrun = timer->overrun;
    arm(timer, now, taken ? 0 : IGNORED_STEP_NS);
}

static void expire(struct signal_timer *timer)
{
    struct thread *thread = timer->thread_id ? thread_find(timer->thread_id) : NULL;
    const bool for_cpu_limit = timer->id == TIMER_CPU_SOFT || timer->id == TIMER_CPU_HARD;

    if (!timer->setting.interval)
        timer->setting.value = 0;
    if (timer->signal.queue || (timer->thread_id && (!thread || thread->process != timer->process)))
        return;
    if (timer->signal.info.code == SI_TIMER)
        timer->signal.info.timer.overrun = 0;
    signal_send_own(timer->process, thread, &timer->signal,
                    for_cpu_limit ? "it passed its limit of CPU time" : "a timer that it had set");
}

static void wake_up(struct timer *wakeup)
{
    struct signal_timer *timer = CONTAINER(wakeup, struct signal_timer, wakeup);
    uint64_t now = 0;

    disarm(timer);
    if (!clock_read(timer->clock, &now))
        timer->setting.value = 0;
    else if (now < timer->setting.value)
        arm(timer, now, 0);
    else
        expire(timer);
}

struct signal_timer *signal_timer_find(const struct process *process, uint32_t id)
{
    LIST_EACH (timer, &process->timers, struct signal_timer, in_process)
        if (timer->id == id)
            return timer;
    return NULL;
}

struct signal_timer *signal_timer_create(struct process *process, uint32_t id, struct clock clock)
{
    struct signal_timer *timer = heap_alloc(sizeof *timer);

    if (!timer)
        return NULL;
    *timer = (struct signal_timer){
        .process = process, .id = id, .clock = clock, .wakeup.expire = wake_up, .signal.left_queue = signal_left_queue};
    list_append(&process->timers, &timer->in_process);
    process->created_timers += id >= FIRST_CREATED_TIMER;
    return timer;
}

struct signal_timer *signal_timer_standard(struct process *process, uint32_t id)
{
    static const uint8_t signals[FIRST_CREATED_TIMER] = {SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU, SIGKILL};
    const struct clock clock = {.counts = id == ITIMER_REAL      ? WALL_TIME
                                          : id == ITIMER_VIRTUAL ? USER_TIME
                                                                 : CPU_TIME,
                                .id = process->group.id};
    struct signal_timer *timer = signal_timer_find(process, id) ?: signal_timer_create(process, id, clock);

    if (timer)
        timer->signal.info = (struct signal_info){.signal = signals[id], .code = SI_KERNEL};
    return timer;
}

void signal_timer_destroy(struct signal_timer *timer)
{
    disarm(timer);
    timer->setting.value = 0;
    pending_remove(&timer->signal);
    list_remove(&timer->process->timers, &timer->in_process);
    timer->process->created_timers -= timer->id >= FIRST_CREATED_TIMER;
    heap_free(timer, sizeof *timer);
}

void signal_timers_destroy(struct process *process, uint32_t first)
{
    LIST_EACH (timer, &process->timers, struct signal_timer, in_process)
        if (timer->id >= first)
            signal_timer_destroy(timer);
}

bool signal_timer_set(struct signal_timer *timer, struct timer_setting setting, bool absolute)
{
    uint64_t now = 0;

    if (!clock_read(timer->clock, &now))
        return false;
    disarm(timer);
    timer->overrun = 0;
    timer->setting = setting.value ? (struct timer_setting){setting.interval, setting.value + (absolute ? 0 : now)}
                                   : (struct timer_setting){0};
    if (!setting.value || !timer->signal.info.signal)
        return true;
    if (timer->setting.value <= now)
        expire(timer);
    else
        arm(timer, now, 0);
    return true;
}

struct timer_setting signal_timer_get(const struct signal_timer *timer)
{
    struct timer_setting setting = timer->setting;
    uint64_t now = 0;

    if (!clock_read(timer->clock, &now))
        return (struct timer_setting){0};
    catch_up(&setting, now);
    /* One that is due and has not yet gone off must not look stopped. */
    const uint64_t when_due = timer->armed ? NS_PER_US : 0;
    return (struct timer_setting){setting.interval, setting.value > now ? setting.value - now : when_due};
}
