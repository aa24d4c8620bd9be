/* Time, counted in cycles of the time-stamp counter, and a queue of deadlines that drives the PIT. */
#ifndef KERNEL_TIMER_H
#define KERNEL_TIMER_H

#include "kernel/x86/cpu.h"

enum { NS_PER_US = 1000, NS_PER_SECOND = 1000000000 };

struct timer {
    uint64_t deadline;
    void (*expire)(struct timer *timer); /* called from the interrupt */
    struct timer *next;
};

extern uint32_t cycles_per_ms;

/* Measures the time-stamp counter against the PIT. */
void timer_init(void);

uint64_t cycles_to_ns(uint64_t cycles);
uint64_t ns_to_cycles(uint64_t ns);

void timer_start(struct timer *timer, uint64_t deadline);
void timer_cancel(const struct timer *timer);
void timer_interrupt(void);

#endif
