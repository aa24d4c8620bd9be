/*
 * The size of each task's working set, whatever the policy.
 *
 * A task's virtual time is cut into windows of tau ticks. An entry is marked whenever a fault or an
 * accessed bit shows that it was referenced, and the end of a window collects the remaining bits.
 */
#ifndef MM_RECLAIM_WORKINGSET_H
#define MM_RECLAIM_WORKINGSET_H

#include "mm/records/state.h"

/* The pages of the last whole window, or of the current one once it has more. */
uint32_t mm_working_set(const struct mm_space *space);

/* The space was running at this tick. */
void mm_working_set_tick(struct mm_space *space);

#endif
