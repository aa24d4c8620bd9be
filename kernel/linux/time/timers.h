/* A process's timers, which send it a signal when a clock reaches a time, once or at intervals. */
#ifndef KERNEL_LINUX_TIME_TIMERS_H
#define KERNEL_LINUX_TIME_TIMERS_H

#include "kernel/linux/signal/pending.h"
#include "kernel/linux/time/clock.h"
#include "kernel/timer.h"

enum { MAX_TIMERS = 256 }; /* from timer_create(), in one process */

/* Timers with these ids serve setitimer() and RLIMIT_CPU, and survive exec. */
enum { ITIMER_REAL, ITIMER_VIRTUAL, ITIMER_PROF, TIMER_CPU_SOFT, TIMER_CPU_HARD, FIRST_CREATED_TIMER };

struct timer_setting {
    uint64_t interval, value; /* a value of 0 means stopped */
};

struct signal_timer {
    struct link in_process;
    struct process *process;
    uint32_t id;
    uint32_t thread_id; /* which gets the signal, or 0 for the process */
    struct clock clock;
    struct timer_setting setting; /* `value` is on that clock */
    uint32_t overrun;             /* expiries that its last signal stood for, beyond the first */
    struct timer wakeup;
    bool armed;                  /* `wakeup` is */
    struct queued_signal signal; /* with a number of 0, it sends none */
};

/* The timer with that id, or NULL. */
struct signal_timer *signal_timer_find(const struct process *process, uint32_t id);

/* A stopped timer, or NULL. */
struct signal_timer *signal_timer_create(struct process *process, uint32_t id, struct clock clock);
void signal_timer_destroy(struct signal_timer *timer);

/* One of those below FIRST_CREATED_TIMER. It is made at its first use, so this may return NULL. */
struct signal_timer *signal_timer_standard(struct process *process, uint32_t id);

/* Returns false if the clock is gone. */
bool signal_timer_set(struct signal_timer *timer, struct timer_setting setting, bool absolute);

/* With the time that is left. */
struct timer_setting signal_timer_get(const struct signal_timer *timer);

/* Destroys the timers whose id is `first` or more. */
void signal_timers_destroy(struct process *process, uint32_t first);

#endif
