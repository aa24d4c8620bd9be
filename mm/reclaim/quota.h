/*
 * Frame allocation: each task's quota under local replacement.
 *
 *   equal         the same for all
 *   proportional  by the pages that it has touched
 *   ws            its working set, and a margin to grow in
 *   pff           more when it faults above pff_high in a tick of its time, less when below pff_low
 *
 * When the demands of ws or pff do not fit, the largest are cut to one level, so a greedy task cannot
 * take from a modest one. No quota is below what one instruction needs.
 */
#ifndef MM_RECLAIM_QUOTA_H
#define MM_RECLAIM_QUOTA_H

#include "mm/records/state.h"

void mm_quotas_divide(void);

/* The task wants a frame. One that grows fast should not have to wait for the next tick. */
void mm_quota_fault(struct mm_space *space);

/* The task was running at this tick. A quiet one gives up an eighth, but keeps what it is seen to use. */
void mm_quota_tick(struct mm_space *space);

#endif
