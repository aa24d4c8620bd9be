/* The page daemon: the work that each timer tick drives, so that faults find it done. */
#include "mm/internal.h"

enum { CLEAN_LOOKS = 256 }; /* frames looked at in one round of cleaning */

static bool is_worth_cleaning(const struct mm_frame *frame)
{
    return frame->state == MM_FRAME_SEATED && !mm_frame_test(frame, MM_ACCESSED) && mm_frame_test(frame, MM_DIRTY) &&
           (mm_page_has_slot(frame->page) || mm.swap.free);
}

/*
 * Writes dirty pages that look unused while the store has nothing else to do. Each eviction earns
 * one such write, so a task that fits in memory is never written out.
 */
static void clean_idle_pages(void)
{
    if (!mm.config.clean || mm.io.pages)
        return;
    for (uint32_t looks = mm_min(CLEAN_LOOKS, mm.config.frames); looks && mm.clean_credit; looks--) {
        struct mm_frame *frame = &mm.frames[mm.clean_cursor];
        if (is_worth_cleaning(frame) && mm_slot_assign(frame->page)) {
            /* Stop at the end of one run of slots: a fault's read should wait for one request at most. */
            if (mm.io.pages && !mm_io_extends_write(frame))
                break;
            mm_clean(frame);
            mm.clean_credit--;
        }
        mm.clean_cursor = (mm.clean_cursor + 1) % mm.config.frames;
    }
    mm_io_dispatch();
}

void mm_tick(struct mm_space *running)
{
    mm.ticks++;
    if (running) {
        mm_working_set_tick(running);
        mm_quota_tick(running);
    }
    mm_arrivals_settle(false);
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
            mm_supply_top_up(set, true);

    mm.clean_credit = mm_min(mm.clean_credit + mm.recent_evictions, mm.config.frames);
    mm.recent_evictions = 0;
    mm_io_dispatch();
    clean_idle_pages();
    mm_wake_waiters();
}

void mm_idle(void)
{
    clean_idle_pages();
}
