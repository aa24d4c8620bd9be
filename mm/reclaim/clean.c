#include "mm/reclaim/clean.h"

#include "mm/io/dispatch.h"
#include "mm/records/bits.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"

enum { CLEAN_LOOKS = 256 }; /* frames looked at in one round of cleaning */

bool mm_clean(struct mm_frame *frame)
{
    struct mm_policy *policy = &frame->set->policy;

    if (!mm_frame_test(frame, MM_DIRTY))
        return true;
    if (!mm_slot_assign(frame->page))
        return false;
    mm_frame_take_bit(frame, MM_DIRTY);
    frame->flags |= MM_FRAME_PRECLEANED;
    mm_io_queue_write(frame);
    MM_COUNT(mm_page_counters(frame->page), pgclean);
    if (policy->kind->cleaned)
        policy->kind->cleaned(policy, frame->seat);
    return true;
}

static bool is_worth_cleaning(const struct mm_frame *frame)
{
    return frame->state == MM_FRAME_SEATED && !mm_frame_test(frame, MM_ACCESSED) && mm_frame_test(frame, MM_DIRTY) &&
           (mm_page_has_slot(frame->page) || mm.swap.free);
}

void mm_clean_idle_pages(void)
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
