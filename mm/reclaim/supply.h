/*
 * Where the next frame comes from.
 *
 * A set below its quota takes a free frame, or else one from the set that is furthest above its own.
 * A set at its quota reuses one of its own. Under global replacement there is one set, whose quota is
 * every frame. The donor gives the oldest frame of its pool. When the pool is empty the caller evicts,
 * which is direct reclaim, or else waits for the daemon.
 */
#ifndef MM_RECLAIM_SUPPLY_H
#define MM_RECLAIM_SUPPLY_H

#include "mm/records/state.h"

/* An isolated frame without a page, within the rules above. NULL when that takes a wait, or cannot be done. */
struct mm_frame *mm_supply(struct mm_set *set);

/* A frame for a thread's call, whatever the quotas if need be; or NULL and what the call returns. */
struct mm_frame *mm_supply_thread(struct mm_thread *thread, enum mm_fault_result *result);

/* Whether a preempted instruction has to wait on. If it did not, it could take its frames back for ever. */
bool mm_supply_must_yield(struct mm_thread *thread);

#endif
