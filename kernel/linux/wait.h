/*
 * Wait queues. A thread checks its condition and, if it must, calls wait_on(); whoever changes the condition calls
 * wake_all(). The kernel is not preempted, so no wake is lost between the check and the sleep, unless a copy from or to
 * the task lies between them: that may sleep on a fault. A sleep may end early, so check the condition again.
 */
#ifndef KERNEL_LINUX_WAIT_H
#define KERNEL_LINUX_WAIT_H

#include <stdbool.h>
#include <stdint.h>

#include "kernel/list.h"

/* Zeros are an empty queue. It must outlive its waiters. */
struct wait_queue {
    struct list waiters;
};

/* A place in a queue, for one who waits on several. It stays there until waiter_remove(). */
struct waiter {
    struct link in_queue;
    struct wait_queue *queue;
    struct task *task;                   /* to wake, or NULL */
    void (*notify)(struct waiter *self); /* to call, or NULL; it must not sleep */
};

void waiter_add(struct wait_queue *queue, struct waiter *waiter);

/* Does nothing to a waiter that is in no queue. */
void waiter_remove(struct waiter *waiter);

void wake_all(struct wait_queue *queue);

/*
 * Sleeps once, in `queue` unless that is NULL, until `deadline` (in cycles) unless that is 0. Returns 0 after the
 * sleep. Without sleeping, it returns -ETIMEDOUT if the deadline has passed, or else -ERESTART if a signal is pending.
 */
int32_t wait_on(struct wait_queue *queue, uint64_t deadline);

/* Sleeps once, whatever signals are pending. Returns false, without sleeping, if the thread has been killed. */
bool wait_unless_killed(struct wait_queue *queue);

/* A lock that its holder may sleep with. */
struct sleep_lock {
    bool held;
    struct wait_queue released;
};

/* False if the thread was killed while it waited. */
bool sleep_lock_take(struct sleep_lock *lock);
void sleep_lock_give(struct sleep_lock *lock);

#endif
