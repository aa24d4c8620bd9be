/* Cleaning: writing a dirty page that stays in use. Evicting it later then needs no write. */
#ifndef MM_RECLAIM_CLEAN_H
#define MM_RECLAIM_CLEAN_H

#include "mm/records/state.h"

/* Queues the write of a page, if it is dirty. False when it cannot be written now. */
bool mm_clean(struct mm_frame *frame);

#endif
