/* The tick, `hz` times a second: it runs the page daemon, takes samples, and ends a task's turn. */
#ifndef KERNEL_TICK_H
#define KERNEL_TICK_H

#include <stdbool.h>
#include <stdint.h>

/* The timer's interrupt only sets this. The work follows outside the handler, in tick(). */
extern bool tick_due;

void tick_start(void);
void tick(void);

/* The pager's part of a tick. A replay that counts references clears `timer_ticks_pager` and calls it instead. */
void tick_pager(void);
extern bool timer_ticks_pager;
extern uint64_t pager_ticks;

#endif
