/* Time, counted in cycles of the time-stamp counter, and a queue of deadlines that drives the PIT. */
#ifndef KERNEL_TIMER_H
#define KERNEL_TIMER_H

#include "kernel/deadlines.h"
#include "kernel/x86/cpu.h"

enum { NS_PER_US = 1000, NS_PER_SECOND = 1000000000 };

extern uint32_t cycles_per_ms;
extern uint32_t timer_round_trip; /* cycles from setting the PIT for its shortest time to the end of its interrupt */

/* Measures the time-stamp counter against the PIT. Ends the run if the machine has no PIT that interrupts. */
void timer_init(void);

uint64_t cycles_to_ns(uint64_t cycles);
uint64_t ns_to_cycles(uint64_t ns);

/*
 * Has `timer->expire` called at most 2 us after the deadline, or as soon after that as interrupts are on. A timer that
 * runs already moves to the new deadline. Setting the PIT is slow, in an emulator too, so a timer that repeats often
 * should start itself again from `expire`: the PIT is then set once for each interrupt.
 */
void timer_start(struct timer *timer, uint64_t deadline);

/* Does nothing to a timer that is not running. */
void timer_cancel(struct timer *timer);

/* Stops the machine until an interrupt, for at most 50 ms. Timers that fall due meanwhile expire afterwards. */
void timer_halt(uint32_t ms);

/* Halts until an interrupt has been handled. */
void timer_idle(void);

void timer_interrupt(void);

#endif
