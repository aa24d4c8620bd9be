/* The free pool: frames that are evicted ahead of need, so that a fault finds one ready. */
#ifndef MM_RECLAIM_POOL_H
#define MM_RECLAIM_POOL_H

#include "mm/records/state.h"

/* Evicts until the pool is full. */
void mm_pool_refill(struct mm_set *set, bool by_daemon);

/* Faults can outrun the daemon. One that finds half of the pool gone refills it, in one batch. */
void mm_pool_refill_if_low(struct mm_set *set);

#endif
