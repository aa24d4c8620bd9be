#include "mm/reclaim/pool.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/evict.h"

MM_NOINLINE void mm_pool_refill(struct mm_set *set, bool by_daemon)
{
    const uint32_t in_use = set->held - set->evicted, allowed = set->quota - set->pool_target;

    /* With swap full, evicting ahead of need would only drive out the few clean pages. */
    if (in_use > allowed && (mm_list_empty(&mm.unwritable) || mm.swap.free)) {
        mm_evict_some(set, in_use - allowed, by_daemon);
        mm_io_dispatch();
    }
}

void mm_pool_refill_if_low(struct mm_set *set)
{
    if (set->held - set->evicted > set->refill_above)
        mm_pool_refill(set, false);
}
