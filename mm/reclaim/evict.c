#include "mm/reclaim/evict.h"

#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/set.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

void mm_evict_finish(struct mm_frame *frame)
{
    if (mm.config.pool && !(frame->flags & MM_FRAME_DISCARD)) {
        frame->state = MM_FRAME_POOL;
        mm_list_append(&frame->set->pool, &frame->link);
    } else {
        mm_frame_isolate(frame);
        mm_frame_free(frame);
    }
}

bool mm_evict(struct mm_frame *frame, bool discard)
{
    struct mm_page *page = frame->page;
    struct mm_counters *counters = mm_page_counters(page);

    mm_frame_unmap(frame);
    if (!(frame->bits & MM_DIRTY)) {
        MM_COUNT(counters, pgsteal_clean);
        if (frame->flags & MM_FRAME_PRECLEANED)
            MM_COUNT(counters, pgsteal_precleaned);
    } else if (mm_slot_assign(page)) {
        mm_io_queue_write(frame);
    } else {
        MM_COUNT(counters, pgspared);
        frame->state = MM_FRAME_UNWRITABLE;
        mm_list_append(&mm.unwritable, &frame->link);
        return false;
    }
    MM_COUNT(counters, pgsteal);
    mm.recent_evictions++;
    page->was_evicted = true;
    frame->bits = 0;
    frame->flags = (frame->flags & MM_FRAME_REWRITE) | (discard ? MM_FRAME_DISCARD : 0);
    frame->state = MM_FRAME_LAUNDRY;
    frame->set->evicted++;
    if (frame->transfer == MM_IO_NONE)
        mm_evict_finish(frame);
    return true;
}

/* The next page to go, out of its seat; NULL when the set has none. */
static struct mm_frame *next_victim(struct mm_set *set)
{
    while (!mm_list_empty(&set->cold) || set->policy.pages) {
        const bool cold = !mm_list_empty(&set->cold);
        struct mm_frame *frame = cold ? mm_frame_at(set->cold.next) : mm_set_victim(set);
        const bool pinned = mm_page_is_wired(frame->page);
        if (cold) {
            MM_COUNT(mm_page_counters(frame->page), pgscan);
            mm_frame_isolate(frame);
        } else {
            mm_set_remove(frame, !pinned);
        }
        if (!pinned)
            return frame;
        frame->state = MM_FRAME_WIRED;
        MM_COUNT(mm_page_counters(frame->page), pgspared);
    }
    return NULL;
}

/* Gives as many unwritable pages back to their policies as there are slots for. */
static MM_COLD void retry_unwritable(void)
{
    for (uint32_t room = mm_slot_available() ? mm.swap.free : 0; room && !mm_list_empty(&mm.unwritable); room--) {
        struct mm_frame *frame = mm_frame_at(mm.unwritable.next);
        mm_frame_isolate(frame);
        mm_frame_seat(frame);
    }
}

MM_FLATTEN uint32_t mm_evict_some(struct mm_set *set, uint32_t count, bool by_daemon)
{
    uint32_t evicted = 0;

    if (!mm_list_empty(&mm.unwritable))
        retry_unwritable();
    for (uint32_t tried = 0; tried < count || !evicted; tried++) {
        struct mm_frame *frame = next_victim(set);
        if (!frame)
            break;
        struct mm_counters *counters = mm_page_counters(frame->page);
        if (!mm_evict(frame, false))
            continue;
        evicted++;
        if (by_daemon)
            MM_COUNT(counters, pgsteal_daemon);
    }
    return evicted;
}

bool mm_evict_chosen(struct mm_frame *frame, bool discard)
{
    if (frame->state == MM_FRAME_READING || frame->state == MM_FRAME_ORPHAN || mm_page_is_wired(frame->page))
        return false;
    if (!mm_frame_is_evicted(frame)) {
        MM_COUNT(mm_page_counters(frame->page), pgscan);
        mm_frame_isolate(frame);
        return mm_evict(frame, discard);
    }
    if (discard && frame->state == MM_FRAME_POOL) {
        mm_frame_isolate(frame);
        mm_frame_free(frame);
    } else if (discard) {
        frame->flags |= MM_FRAME_DISCARD;
    }
    return true;
}
