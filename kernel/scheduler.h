/*
 * Who runs. Tasks take turns, a tick each, and one whose page has arrived goes first.
 * The kernel is not preempted: it changes tasks only when one sleeps or returns to ring 3.
 */
#ifndef KERNEL_SCHEDULER_H
#define KERNEL_SCHEDULER_H

#include "kernel/group.h"

struct machine_time {
    uint64_t began;         /* when the first task started */
    uint64_t left_kernel;   /* when the current task last went to ring 3 */
    uint64_t waiting, idle; /* cycles with nothing to run: while a task waited for a disk, and otherwise */
    uint64_t ticks, idle_ticks;
};

/* How many tasks sleep until something happens that needs no other task. */
struct sleepers {
    uint32_t for_disk, for_time;
};

extern struct machine_time machine_time;
extern struct sleepers sleepers;

/* The idler runs on the boot stack when no task can. Its group has no space. */
extern struct task *current, idler;

/* There is something to do before the return to ring 3. */
extern bool attention;

static inline struct address_space *current_space(void)
{
    return current->group->space;
}

/* Makes the caller the idler, and starts the machine's time. */
void scheduler_init(void);

void scheduler_add(struct task *task);

/* Frees a task that has not been launched. */
void scheduler_discard(struct task *task);

/* Lets every task that is ready run first. The idler gets the CPU back when none is. */
void scheduler_yield(void);

/* Whether a task has been woken urgently, and letting such tasks run ahead of the current one. */
bool scheduler_has_urgent(void);
void scheduler_preempt(void);

/* Ends the current task, which has left its group. */
_Noreturn void scheduler_leave(void);

/* Brings the current task's `times.running` up to date. */
void scheduler_charge(void);

enum sleep_kind {
    SLEEP_DISK,  /* for the pager or the raw disk */
    SLEEP_TIMED, /* for a short while */
    SLEEP_LONG,  /* for another task, or for a second or more */
};

/* Sleeps until a wake, or `deadline` if that is not 0. The caller checks why it woke, and may sleep again. */
void scheduler_sleep(enum sleep_kind kind, uint64_t deadline);

/* These do nothing to a task that is awake. */
void scheduler_wake(struct task *task);
void scheduler_wake_urgently(struct task *task);

/* Wakes a task, and sets its `notified`. */
void task_notify(struct task *task);

#endif
