/*
 * Where the next frame comes from.
 *
 * A set below its quota takes a free frame, or else one from the set that is furthest above its own.
 * A set at its quota reuses one of its own. Under global replacement there is one set, whose quota is
 * every frame. The donor gives the oldest frame of its pool, and evicts when the pool is empty.
 */
#ifndef MM_RECLAIM_SUPPLY_H
#define MM_RECLAIM_SUPPLY_H

#include "mm/records/state.h"

/* An isolated frame without a page, within the rules above. NULL when that takes a wait, or cannot be done. */
struct mm_frame *mm_supply(struct mm_set *set);

/* Whether a preempted instruction has to wait on. If it did not, it could take its frames back for ever. */
bool mm_supply_must_yield(struct mm_space *space);

/* A frame for the space's fault, or NULL and what the fault returns. */
struct mm_frame *mm_supply_fault(struct mm_space *space, enum mm_fault_result *result);

#endif
