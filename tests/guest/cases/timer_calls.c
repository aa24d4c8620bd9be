/* Clocks, alarm, interval timers and POSIX timers. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>

enum { MS = 1000000 };

static siginfo_t seen;
static volatile int seen_count;

static void note(int number, siginfo_t *info, void *context)
{
    (void)number, (void)context;
    seen = *info;
    seen_count++;
}

static void spin_until_signal(void)
{
    for (int before = seen_count; seen_count == before;)
        continue;
}

static timer_t make_timer(clockid_t clock, int how, int number)
{
    timer_t timer = NULL;

    CHECK(timer_create(clock, &(struct sigevent){.sigev_notify = how, .sigev_signo = number, .sigev_value = {7}},
                       &timer) == 0);
    return timer;
}

CASE(alarm_replaces_the_last_one_and_is_not_inherited)
{
    struct itimerval left;

    CHECK(alarm(100) == 0 && alarm(7) == 100);
    CHECK(getitimer(ITIMER_REAL, &left) == 0 && left.it_value.tv_sec == 6 && left.it_interval.tv_sec == 0);
    if (in_child()) {
        CHECK(alarm(1) == 0);
        execl("/busybox", "sleep", "5", NULL);
        end_child();
    }
    CHECK(child_result() == 128 + SIGALRM && alarm(0) == 6 && alarm(0) == 0);
}

CASE(an_interval_timer_keeps_its_beat)
{
    const int64_t began = clock_ns(CLOCK_MONOTONIC);
    struct itimerval old;

    handle_signal(SIGALRM, note, 0);
    CHECK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 50000}, {0, 50000}}, NULL) == 0);
    while (seen_count < 4)
        pause();
    const int64_t took = clock_ns(CLOCK_MONOTONIC) - began;
    CHECK(took >= 200 * MS && took < 400 * MS && seen.si_code == SI_KERNEL);
    CHECK(setitimer(ITIMER_REAL, &(struct itimerval){0}, &old) == 0 && old.it_interval.tv_usec == 50000);
    CHECK_FAILS(setitimer(3, &old, NULL), EINVAL);
    CHECK_FAILS(setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 1000000}}, NULL), EINVAL);
    CHECK_FAILS(syscall(SYS_getitimer, ITIMER_REAL, KERNEL_ADDRESS), EFAULT);
}

CASE(timers_of_cpu_time_stand_still_in_a_sleep)
{
    for (int which = ITIMER_VIRTUAL; which <= ITIMER_PROF; which++) {
        const int64_t began = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
        seen_count = 0;
        handle_signal(which == ITIMER_PROF ? SIGPROF : SIGVTALRM, note, 0);
        CHECK(setitimer(which, &(struct itimerval){{0, 0}, {0, 15000}}, NULL) == 0);
        sleep_ms(100);
        CHECK(seen_count == 0);
        spin_until_signal();
        CHECK(clock_ns(CLOCK_PROCESS_CPUTIME_ID) - began >= 10 * MS);
    }
    struct tms used;
    CHECK(times(&used) != -1 && used.tms_utime + used.tms_stime >= 2 && used.tms_utime < 20 && used.tms_cutime == 0);
}

CASE(a_posix_timer_sends_its_value_once)
{
    timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, SIGUSR1);
    const int64_t due = clock_ns(CLOCK_MONOTONIC) + 200 * MS;
    struct itimerspec left;

    handle_signal(SIGUSR1, note, 0);
    CHECK(timer_settime(timer, TIMER_ABSTIME, &(struct itimerspec){.it_value = timespec_of(due)}, NULL) == 0);
    CHECK(timer_gettime(timer, &left) == 0 && left.it_value.tv_nsec > 0 && left.it_value.tv_nsec <= 200 * MS);
    CHECK_FAILS(pause(), EINTR);
    CHECK(clock_ns(CLOCK_MONOTONIC) >= due && seen.si_code == SI_TIMER && seen.si_int == 7 && seen.si_overrun == 0);
    CHECK(timer_gettime(timer, &left) == 0 && left.it_value.tv_nsec == 0 && timer_delete(timer) == 0);
    CHECK_FAILS(timer_gettime(timer, &left), EINVAL);
    CHECK_FAILS(timer_delete(timer), EINVAL);
}

CASE(a_blocked_timer_counts_its_overruns)
{
    timer_t timer = make_timer(CLOCK_REALTIME, SIGEV_SIGNAL, SIGRTMIN);
    const sigset_t set = block_signal(SIGRTMIN);
    const int64_t began = clock_ns(CLOCK_MONOTONIC);

    CHECK(timer_settime(timer, 0, &(struct itimerspec){{0, 10 * MS}, {0, 10 * MS}}, NULL) == 0);
    sleep_ms(105);
    CHECK(sigwaitinfo(&set, &seen) == SIGRTMIN && seen.si_overrun == timer_getoverrun(timer));
    CHECK(seen.si_overrun >= 9 && seen.si_overrun < (clock_ns(CLOCK_MONOTONIC) - began) / (10 * MS));
}

CASE(a_timer_of_one_nanosecond_does_not_swamp_the_machine)
{
    CHECK(signal(SIGUSR1, SIG_IGN) == SIG_DFL);
    block_signal(SIGUSR2);
    for (int number = SIGUSR1; number <= SIGUSR2; number += SIGUSR2 - SIGUSR1)
        CHECK(timer_settime(make_timer(CLOCK_MONOTONIC, SIGEV_SIGNAL, number), 0, &(struct itimerspec){{0, 1}, {0, 1}},
                            NULL) == 0);
    sleep_ms(50);
}

CASE(a_silent_timer_only_counts_down)
{
    timer_t timer = make_timer(CLOCK_MONOTONIC, SIGEV_NONE, 0);
    struct itimerspec left;

    CHECK(timer_settime(timer, 0, &(struct itimerspec){{10, 0}, {0, MS}}, NULL) == 0);
    sleep_ms(20);
    CHECK(timer_gettime(timer, &left) == 0 && left.it_value.tv_sec == 9 && left.it_interval.tv_sec == 10);
    if (in_child()) {
        CHECK_FAILS(timer_gettime(timer, &left), EINVAL);
        end_child();
    }
    CHECK(child_result() == 0);
}

static void note_in_thread(union sigval value)
{
    seen_count = gettid() != getpid() ? value.sival_int : -1;
}

CASE(a_timer_can_start_a_thread)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = note_in_thread, .sigev_value = {5}};
    timer_t timer;

    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    CHECK(timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, MS}}, NULL) == 0);
    for (int tries = 0; !seen_count && tries < 200; tries++)
        sleep_ms(10);
    CHECK(seen_count == 5);
}

CASE(bad_timers_are_refused)
{
    timer_t timer;
    int id;

    CHECK_FAILS(timer_create(99, NULL, &timer), EINVAL);
    CHECK_FAILS(timer_create(CLOCK_REALTIME, &(struct sigevent){.sigev_signo = 65}, &timer), EINVAL);
    CHECK_FAILS(syscall(SYS_timer_create, 0, &(struct sigevent){.sigev_signo = 1, .sigev_notify = 9}, &id), EINVAL);
    CHECK_FAILS(syscall(SYS_timer_create, 0, &(struct sigevent){.sigev_signo = 1, .sigev_notify = 4}, &id), EINVAL);
    CHECK_FAILS(syscall(SYS_timer_create, 0, NULL, KERNEL_ADDRESS), EFAULT);
    CHECK(timer_create(CLOCK_REALTIME, NULL, &timer) == 0);
    CHECK_FAILS(timer_settime(timer, 0, &(struct itimerspec){{0, -1}, {1, 0}}, NULL), EINVAL);
}

CASE(clocks_have_a_resolution_and_other_tasks_have_clocks)
{
    struct timespec time;
    clockid_t clock;

    CHECK(clock_getres(CLOCK_MONOTONIC, &time) == 0 && time.tv_sec == 0 && time.tv_nsec > 0);
    CHECK_FAILS(clock_getres(99, &time), EINVAL);
    CHECK(clock_getcpuclockid(getppid(), &clock) == 0 && clock_ns(clock) > 0);
    CHECK(clock_getcpuclockid(0x3ffff0, &clock) == ESRCH);
    CHECK(clock_ns(CLOCK_THREAD_CPUTIME_ID) <= clock_ns(CLOCK_PROCESS_CPUTIME_ID));
}

CASE(an_interrupted_sleep_says_what_is_left)
{
    struct timespec left;

    handle_signal(SIGALRM, note, SA_RESTART);
    ualarm(50000, 0);
    CHECK(clock_nanosleep(CLOCK_MONOTONIC, 0, &(struct timespec){3, 0}, &left) == EINTR && left.tv_sec == 2);
}

CASE(the_limit_of_cpu_time_warns_and_then_kills)
{
    if (in_child()) {
        CHECK(setrlimit(RLIMIT_CPU, &(struct rlimit){0, 5}) == 0);
        spin_until_signal();
    }
    CHECK(child_result() == 128 + SIGXCPU);
    if (in_child()) {
        CHECK(setrlimit(RLIMIT_CPU, &(struct rlimit){0, 0}) == 0);
        spin_until_signal();
    }
    CHECK(child_result() == 128 + SIGKILL);
}
