/*
 * Eviction. There is one path, in one order: take the frame out of use, unmap and flush, read the
 * dirty bit, write if needed, and give the frame up. Callers end with mm_io_dispatch().
 */
#ifndef MM_RECLAIM_EVICT_H
#define MM_RECLAIM_EVICT_H

#include "mm/records/state.h"

/* Gives up a frame in the LAUNDRY that needs no more writing. */
void mm_evict_finish(struct mm_frame *frame);

/* Evicts the page of an isolated frame. False when it is dirty and swap is full: then it stays, as UNWRITABLE. */
bool mm_evict(struct mm_frame *frame, bool discard);

/* Tries `count` of the set's victims, or more until one is evicted, and returns how many were. */
uint32_t mm_evict_some(struct mm_set *set, uint32_t count, bool by_daemon);

/* Evicts one page that the pager, not the policy, has chosen. False when it has to stay. */
bool mm_evict_chosen(struct mm_frame *frame, bool discard);

#endif
