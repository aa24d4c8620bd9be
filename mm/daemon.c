/* The page daemon: the work that each timer tick drives, so that faults find it done. */
#include "mm/io/dispatch.h"
#include "mm/load.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/clean.h"
#include "mm/reclaim/pool.h"
#include "mm/reclaim/quota.h"
#include "mm/reclaim/workingset.h"
#include "mm/records/wait.h"

void mm_tick(struct mm_space *running)
{
    mm.ticks++;
    if (running) {
        mm_working_set_tick(running);
        mm_quota_tick(running);
    }
    mm_arrivals_scan(false);
    if (mm.config.policy->tick)
        MM_EACH_SET (set)
            set->policy.kind->tick(&set->policy);

    if (mm.config.load_control)
        mm_load_tick();
    else
        mm_quotas_divide();
    /* Under local replacement the common set gives its frames up only when they are needed. */
    MM_EACH_SET (set)
        if (set->quota)
            mm_pool_refill(set, true);

    mm.clean_credit = mm_min(mm.clean_credit + mm.recent_evictions, mm.config.frames);
    mm.recent_evictions = 0;
    mm_io_dispatch();
    mm_clean_idle_pages();
    mm_wake_waiters();
}

void mm_idle(void)
{
    mm_clean_idle_pages();
}
