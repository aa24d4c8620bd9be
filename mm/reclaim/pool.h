/*
 * The free pool: frames that are evicted ahead of need, so that a fault finds one ready.
 *
 * The pool is refilled only after it has given frames to other pages. Taking a page back from it
 * is no such need, so a load that fits in memory keeps all of its pages.
 */
#ifndef MM_RECLAIM_POOL_H
#define MM_RECLAIM_POOL_H

#include "mm/records/state.h"

/* Evicts until the pool is full, or else until the set is within its quota. */
void mm_pool_refill(struct mm_set *set);

/* For a fault that has taken a frame. With half of the pool gone it wakes the daemon, or else refills the pool. */
void mm_pool_refill_if_low(struct mm_set *set);

#endif
