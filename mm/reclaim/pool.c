#include "mm/reclaim/pool.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/evict.h"
#include "mm/records/slot.h"
#include "mm/records/wait.h"

/* A replay keeps the pool full at all times, as the textbook's page buffering does. */
static bool is_needed(const struct mm_set *set)
{
    return set->taken || mm.config.replay;
}

MM_NOINLINE void mm_pool_refill(struct mm_set *set)
{
    const uint32_t in_use = set->held - set->evicted, allowed = set->quota - (is_needed(set) ? set->pool_target : 0);

    mm.frames_taken += set->taken;
    set->taken = 0;
    /* With swap full, evicting ahead of need would only drive out the few clean pages. */
    if (in_use > allowed && (mm_list_empty(&mm.unwritable) || mm_swap_has_room())) {
        mm_evict_some(set, in_use - allowed);
        mm_io_dispatch();
    }
}

void mm_pool_refill_if_low(struct mm_set *set)
{
    if (set->held - set->evicted <= set->refill_above || !is_needed(set))
        return;
    if (mm.config.wake_daemon)
        mm_wake_daemon();
    else if (mm_may_evict())
        mm_pool_refill(set);
}
