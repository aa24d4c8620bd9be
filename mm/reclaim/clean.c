#include "mm/reclaim/clean.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/evict.h"
#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"

enum { CLEAN_LOOKS = 256 }; /* frames looked at in one step of a sweep */

bool mm_clean(struct mm_frame *frame)
{
    struct mm_policy *policy = &frame->set->policy;

    if (!mm_frame_test(frame, MM_DIRTY))
        return true;
    if (!mm_find_backing(frame->page))
        return false;
    /* The queue needs the link by which the other states keep a frame on their lists. */
    if (frame->state != MM_FRAME_SEATED && frame->state != MM_FRAME_WIRED)
        mm_frame_reseat(frame);
    mm_frame_take_bit(frame, MM_DIRTY);
    frame->flags = (frame->flags & (MM_FRAME_REWRITE | MM_FRAME_ALONE)) | MM_FRAME_PRECLEANED;
    mm_io_queue_write(frame);
    MM_COUNT(mm_page_counters(frame->page), pgclean);
    if (frame->state == MM_FRAME_SEATED && policy->kind->cleaned)
        policy->kind->cleaned(policy, frame->seat);
    return true;
}

static bool is_worth_cleaning(const struct mm_frame *frame)
{
    return frame->state == MM_FRAME_SEATED && !mm_frame_test(frame, MM_ACCESSED) && mm_frame_test(frame, MM_DIRTY) &&
           (mm_page_is_on_disk(frame->page) || mm_swap_has_room());
}

/* Writes dirty pages that look unused while the disks have nothing else to do. Each eviction earns
 * one such write, so a task that fits in memory is never written out. */
static void clean_idle_pages(void)
{
    if (!mm.config.clean || mm.io.pages)
        return;
    for (uint32_t looks = mm_min(CLEAN_LOOKS, mm.config.frames); looks && mm.clean_credit; looks--) {
        struct mm_frame *frame = &mm.frames[mm.clean_cursor];
        if (is_worth_cleaning(frame) && mm_find_backing(frame->page)) {
            /* Stop at the end of one run of slots: a fault's read should wait for one request at most. */
            if (mm.io.pages && !mm_io_extends_write(frame)) {
                mm.swap.none_to_reclaim = false; /* it has a slot now */
                break;
            }
            mm_clean(frame);
            mm.clean_credit--;
        }
        mm.clean_cursor = (mm.clean_cursor + 1) % mm.config.frames;
    }
    mm_io_dispatch();
}

/* At a tick: a step of the round that writes the dirty pages of files. */
static void write_back_files(void)
{
    if (!mm.writeback_left && mm.file_frames && mm.config.writeback_ticks && mm.ticks % mm.config.writeback_ticks == 0)
        mm.writeback_left = mm.config.frames;
    for (uint32_t looks = CLEAN_LOOKS; looks && mm.writeback_left; looks--) {
        struct mm_frame *frame = &mm.frames[--mm.writeback_left];
        if (frame->page && (frame->page->flags & (MM_PAGE_ON_DEVICE | MM_PAGE_DEAD)) == MM_PAGE_ON_DEVICE)
            mm_clean(frame);
    }
}

const struct mm_cleaning_part mm_part_cleaning = {clean_idle_pages, write_back_files};
