/* Cleaning: writing a dirty page that stays in use. Evicting it later then needs no write. */
#ifndef MM_RECLAIM_CLEAN_H
#define MM_RECLAIM_CLEAN_H

#include "mm/records/state.h"

/* Queues the write of a page, if it is dirty. False when it cannot be written now. */
bool mm_clean(struct mm_frame *frame);

/* Writes dirty pages that look unused while the disks have nothing else to do. Each eviction earns
 * one such write, so a task that fits in memory is never written out. */
void mm_clean_idle_pages(void);

/* At a tick: a step of the round that writes the dirty pages of files, and another chance for one that failed. */
void mm_write_back_files(void);

#endif
