/* alarm(), the interval timers and POSIX timers. A copy may sleep, so each looks its timer up after it has copied in.
 */
#include "kernel/linux/process/process.h"
#include "kernel/linux/time/calls.h"
#include "kernel/linux/time/timers.h"

enum time_form { TIMEVAL, TIMESPEC, TIMESPEC_WIDE };

static uint32_t size_of(enum time_form form)
{
    return form == TIMESPEC_WIDE ? 16 : 8;
}

static int64_t take_time(user_addr_t source, enum time_form form)
{
    return form == TIMEVAL ? take_timeval(source) : take_timespec(source, form == TIMESPEC_WIDE);
}

static int32_t give_time(user_addr_t target, uint64_t ns, enum time_form form)
{
    return form == TIMEVAL ? give_timeval(target, ns && ns < NS_PER_US ? NS_PER_US : ns)
                           : give_timespec(target, ns, form == TIMESPEC_WIDE);
}

static int32_t take_setting(struct timer_setting *setting, user_addr_t source, enum time_form form)
{
    const int64_t interval = take_time(source, form);
    const int64_t value = interval < 0 ? interval : take_time(source + size_of(form), form);

    *setting = (struct timer_setting){(uint64_t)interval, (uint64_t)value};
    return value < 0 ? (int32_t)value : 0;
}

static int32_t give_setting(user_addr_t target, struct timer_setting setting, enum time_form form)
{
    return give_time(target, setting.interval, form) ?: give_time(target + size_of(form), setting.value, form);
}

/* ---- The three interval timers ---- */

int32_t sys_alarm(uint32_t seconds)
{
    struct signal_timer *timer = signal_timer_standard(current_process(), ITIMER_REAL);

    if (!timer)
        return -ENOMEM;
    const uint64_t left = signal_timer_get(timer).value;
    signal_timer_set(
        timer, (struct timer_setting){0, (uint64_t)(seconds > INT32_MAX ? INT32_MAX : seconds) * NS_PER_SECOND}, false);
    return left && left < NS_PER_SECOND ? 1 : (int32_t)((left + NS_PER_SECOND / 2) / NS_PER_SECOND);
}

int32_t sys_getitimer(uint32_t which, user_addr_t result)
{
    if (which > ITIMER_PROF)
        return -EINVAL;
    const struct signal_timer *timer = signal_timer_find(current_process(), which);
    return give_setting(result, timer ? signal_timer_get(timer) : (struct timer_setting){0}, TIMEVAL);
}

int32_t sys_setitimer(uint32_t which, user_addr_t wanted, user_addr_t old)
{
    struct timer_setting setting = {0};
    const int32_t error = wanted ? take_setting(&setting, wanted, TIMEVAL) : 0;

    if (error || which > ITIMER_PROF)
        return error ?: -EINVAL;
    struct signal_timer *timer = signal_timer_standard(current_process(), which);
    if (!timer)
        return -ENOMEM;
    const struct timer_setting before = signal_timer_get(timer);
    signal_timer_set(timer, setting, false);
    return old ? give_setting(old, before, TIMEVAL) : 0;
}

/* ---- POSIX timers. Their ids count from 0 as the task sees them. ---- */

enum { SIGEV_SIGNAL, SIGEV_NONE, SIGEV_THREAD, SIGEV_THREAD_ID = 4 };

struct signal_event {
    uint32_t value, signal, how, thread_id, rest[12];
};

static struct signal_timer *find(uint32_t id)
{
    return id <= INT32_MAX ? signal_timer_find(current_process(), FIRST_CREATED_TIMER + id) : NULL;
}

static bool is_valid(const struct signal_event *event)
{
    const struct thread *thread = thread_find(event->thread_id);

    if (event->how == SIGEV_THREAD_ID ? !thread || thread->process != current_process() : event->how > SIGEV_THREAD)
        return false;
    return event->how == SIGEV_NONE || event->signal - 1 < SIGNALS;
}

int32_t sys_timer_create(int32_t clock_number, user_addr_t event_at, user_addr_t result)
{
    struct process *process = current_process();
    struct signal_event event = {.signal = SIGALRM};
    struct clock clock;

    if (event_at && !copy_from_user(&event, event_at, sizeof event))
        return -EFAULT;
    if (clock_is_read_only(clock_number))
        return -EOPNOTSUPP;
    if (!clock_find(clock_number, &clock) || !is_valid(&event))
        return -EINVAL;
    uint32_t id = 0;
    do
        id = process->next_timer_id++ & INT32_MAX;
    while (find(id));
    struct signal_timer *timer =
        process->created_timers < MAX_TIMERS ? signal_timer_create(process, FIRST_CREATED_TIMER + id, clock) : NULL;
    if (!timer)
        return -EAGAIN;
    timer->thread_id = event.how == SIGEV_THREAD_ID ? event.thread_id : 0;
    timer->signal.info = (struct signal_info){.signal = event.how == SIGEV_NONE ? 0 : event.signal,
                                              .code = SI_TIMER,
                                              .timer = {.id = id, .value = event_at ? event.value : id}};
    if (copy_to_user(result, &id, sizeof id))
        return 0;
    sys_timer_delete(id);
    return -EFAULT;
}

int32_t sys_timer_settime(uint32_t id, uint32_t flags, user_addr_t wanted, user_addr_t old, bool wide)
{
    const enum time_form form = wide ? TIMESPEC_WIDE : TIMESPEC;
    struct timer_setting setting = {0};
    const int32_t error = wanted ? take_setting(&setting, wanted, form) : -EINVAL;
    struct signal_timer *timer = find(id);

    if (error || !timer)
        return error ?: -EINVAL;
    const struct timer_setting before = signal_timer_get(timer);
    if (!signal_timer_set(timer, setting, flags & TIMER_ABSTIME))
        return -ESRCH;
    return old ? give_setting(old, before, form) : 0;
}

int32_t sys_timer_gettime(uint32_t id, user_addr_t result, bool wide)
{
    const struct signal_timer *timer = find(id);

    return timer ? give_setting(result, signal_timer_get(timer), wide ? TIMESPEC_WIDE : TIMESPEC) : -EINVAL;
}

int32_t sys_timer_getoverrun(uint32_t id)
{
    const struct signal_timer *timer = find(id);

    return timer ? (int32_t)timer->overrun : -EINVAL;
}

int32_t sys_timer_delete(uint32_t id)
{
    struct signal_timer *timer = find(id);

    if (!timer)
        return -EINVAL;
    signal_timer_destroy(timer);
    return 0;
}
