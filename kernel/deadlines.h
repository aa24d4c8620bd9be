/*
 * Timers in order of their deadlines, as a pairing heap: a tree in which no timer is due before its parent.
 *
 * Adding a timer, and removing any but the first, take a few steps however many there are. Removing the first
 * compares its children, of which there are log2(timers) on average.
 */
#ifndef KERNEL_DEADLINES_H
#define KERNEL_DEADLINES_H

#include <stdbool.h>
#include <stdint.h>

struct timer_ring {
    struct timer_ring *next, *previous;
};

/* Zeros, but for `expire`, make a timer that is not running. */
struct timer {
    struct timer_ring siblings, children;
    uint64_t deadline;
    void (*expire)(struct timer *timer); /* called from the interrupt */
};

struct deadlines {
    struct timer *first;
};

static inline bool timer_is_running(const struct timer *timer)
{
    return timer->children.next;
}

void deadlines_add(struct deadlines *queue, struct timer *timer);
void deadlines_remove(struct deadlines *queue, struct timer *timer);

#endif
