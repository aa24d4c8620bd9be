#include "kernel/linux/wait.h"

#include "kernel/linux/process/process.h"

void waiter_add(struct wait_queue *queue, struct waiter *waiter)
{
    waiter->queue = queue;
    list_append(&queue->waiters, &waiter->in_queue);
}

void waiter_remove(struct waiter *waiter)
{
    if (waiter->queue)
        list_remove(&waiter->queue->waiters, &waiter->in_queue);
    waiter->queue = NULL;
}

void wake_all(struct wait_queue *queue)
{
    LIST_EACH (waiter, &queue->waiters, struct waiter, in_queue) {
        if (waiter->task)
            scheduler_wake(waiter->task);
        if (waiter->notify)
            waiter->notify(waiter);
    }
}

static void sleep_in(struct wait_queue *queue, enum sleep_kind kind, uint64_t deadline)
{
    struct waiter waiter = {.task = current};

    if (queue)
        waiter_add(queue, &waiter);
    scheduler_sleep(kind, deadline);
    waiter_remove(&waiter);
}

int32_t wait_on(struct wait_queue *queue, uint64_t deadline)
{
    if (deadline && cpu_cycles() >= deadline)
        return -ETIMEDOUT;
    if (signal_is_pending())
        return -ERESTART;
    sleep_in(queue, SLEEP_LONG, deadline);
    return 0;
}

bool wait_unless_killed(struct wait_queue *queue)
{
    if (current->killed)
        return false;
    sleep_in(queue, SLEEP_LONG, 0);
    return true;
}

bool sleep_lock_take(struct sleep_lock *lock)
{
    while (lock->held)
        if (!wait_unless_killed(&lock->released))
            return false;
    lock->held = true;
    return true;
}

void sleep_lock_give(struct sleep_lock *lock)
{
    lock->held = false;
    wake_all(&lock->released);
}
