/*
 * Eviction. There is one path, in one order: take the frame out of use, unmap and flush, read the
 * dirty bit, write if needed, and give the frame up. Callers end with mm_io_dispatch().
 */
#ifndef MM_RECLAIM_EVICT_H
#define MM_RECLAIM_EVICT_H

#include "mm/records/state.h"

/* Tries `count` of the policy's victims, or more until one is evicted, and returns how many were. */
uint32_t mm_evict_some(struct mm_set *set, uint32_t count);

/* Evicts one page that the pager, not the policy, has chosen. False when it has to stay.
 * With `discard` its frame is freed and not pooled. */
bool mm_evict_chosen(struct mm_frame *frame, bool discard);

/* Gives up a frame in the LAUNDRY that needs no more writing. */
void mm_evict_finish(struct mm_frame *frame);

/* Whether a dirty page has somewhere to be written: its file's device, or a slot, which this assigns. */
bool mm_find_backing(struct mm_page *page);

#endif
