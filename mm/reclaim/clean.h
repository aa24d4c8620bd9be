/* Cleaning: writing a dirty page that stays in use, so that evicting it later needs no write. */
#ifndef MM_RECLAIM_CLEAN_H
#define MM_RECLAIM_CLEAN_H

#include "mm/records/state.h"

/* Queues the write of a seated page, which stays in use. False when it cannot be written now. */
bool mm_clean(struct mm_frame *frame);

/*
 * Writes dirty pages that look unused while the store has nothing else to do. Each eviction earns
 * one such write, so a task that fits in memory is never written out.
 */
void mm_clean_idle_pages(void);

#endif
