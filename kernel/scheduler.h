/*
 * Who runs. Tasks take turns, a tick each, and one whose page has arrived goes first.
 * The kernel is not preempted: it changes tasks only when one sleeps or returns to ring 3.
 */
#ifndef KERNEL_SCHEDULER_H
#define KERNEL_SCHEDULER_H

#include "kernel/task.h"

struct machine_time {
    uint64_t began;         /* when the first task started */
    uint64_t left_kernel;   /* when the current task last went to ring 3 */
    uint64_t waiting, idle; /* cycles with nothing to run: while a task waited for a disk, and otherwise */
    uint64_t ticks, idle_ticks;
};

extern struct machine_time machine_time;

/* There is something to do before the return to ring 3. */
extern bool attention;

/* Runs the tasks until all have ended and the swap device is quiet. */
void scheduler_run(void);

void scheduler_add(struct task *task);
void scheduler_yield(void);
_Noreturn void scheduler_leave(void);

/* With `attention`, before the return to ring 3: the tick's work, a change of task, and signals. */
void scheduler_attend(struct registers *registers);

/* Brings the current task's `times.running` up to date. */
void scheduler_charge(void);

enum sleep_kind {
    SLEEP_DISK,  /* for the pager or the raw disk */
    SLEEP_TIMED, /* for a short while */
    SLEEP_LONG,  /* for another task, or for a second or more */
};

/* Sleeps until a wake, a signal, or `deadline` if that is not 0. The caller checks why, and may sleep again. */
void scheduler_sleep(enum sleep_kind kind, const void *channel, uint64_t deadline);
void scheduler_wake(struct task *task);
void scheduler_wake_all(const void *channel);

#endif
