/*
 * Pacing the page daemon with the timer, so that the pool seldom runs dry.
 *
 * Each run sets the time of the next from the rate at which frames were taken. When none were, the daemon rests
 * until the pager wakes it.
 */
#ifndef KERNEL_DAEMON_H
#define KERNEL_DAEMON_H

#include <secondhand/mm.h>

void daemon_init(struct mm_config *config);

#endif
