#include "mm/reclaim/evict.h"

#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/page.h"
#include "mm/records/set.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"

enum { MOST_RETRIES = 32 }; /* unwritable pages that go back to their policies at once */

static MM_NOINLINE void free_evicted(struct mm_frame *frame)
{
    struct mm_page *page = frame->page;

    mm_frame_isolate(frame);
    mm_frame_free(frame);
    mm_page_shrink_if_zero(page);
}

void mm_evict_finish(struct mm_frame *frame)
{
    if (mm.config.pool && !(frame->flags & MM_FRAME_DISCARD)) {
        frame->state = MM_FRAME_POOL;
        mm_list_append(&frame->set->pool, &frame->link);
    } else {
        free_evicted(frame);
    }
}

bool mm_find_backing(struct mm_page *page)
{
    return mm_page_is_on_disk(page) || mm_slot_assign(page);
}

/* Evicts the page of an isolated frame. False when it is dirty and swap is full: then it stays, as UNWRITABLE. */
static bool evict(struct mm_frame *frame, bool discard)
{
    struct mm_page *page = frame->page;
    struct mm_counters *counters = mm_page_counters(page);

    mm_frame_unmap(frame);
    if (!(frame->bits & MM_DIRTY)) {
        MM_COUNT(counters, pgsteal_clean);
        if (frame->flags & MM_FRAME_PRECLEANED)
            MM_COUNT(counters, pgsteal_precleaned);
    } else if (mm_find_backing(page)) {
        mm_io_queue_write(frame);
    } else {
        MM_COUNT(counters, pgspared);
        mm_frame_set_aside(frame, &mm.unwritable);
        return false;
    }
    MM_COUNT(counters, pgsteal);
    if (mm.in_daemon)
        MM_COUNT(counters, pgsteal_daemon);
    mm.recent_evictions++;
    page->was_evicted = true;
    frame->bits = 0;
    frame->flags = (frame->flags & MM_FRAME_REWRITE) | (discard ? MM_FRAME_DISCARD : 0);
    mm_frame_to_laundry(frame);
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
        const bool wired = frame->page->wirings;
        if (cold) {
            MM_COUNT(mm_page_counters(frame->page), pgscan);
            mm_frame_isolate(frame);
        } else {
            mm_set_remove(frame, !wired);
        }
        if (!wired)
            return frame;
        frame->state = MM_FRAME_WIRED;
        MM_COUNT(mm_page_counters(frame->page), pgspared);
    }
    return NULL;
}

/* Gives unwritable pages back to their policies, as far as swap has room for them. */
static MM_COLD void retry_unwritable(void)
{
    if (!mm_swap_has_room() && !mm_slot_reclaim())
        return;
    for (uint32_t room = mm_min(mm.swap.free, MOST_RETRIES); room && !mm_list_empty(&mm.unwritable); room--)
        mm_frame_reseat(mm_frame_at(mm.unwritable.next));
}

MM_FLATTEN uint32_t mm_evict_some(struct mm_set *set, uint32_t count)
{
    uint32_t evicted = 0;

    if (!mm_list_empty(&mm.unwritable))
        retry_unwritable();
    for (uint32_t tried = 0; tried < count || !evicted; tried++) {
        struct mm_frame *frame = next_victim(set);
        if (!frame)
            break;
        evicted += evict(frame, false);
    }
    return evicted;
}

MM_NOINLINE bool mm_evict_chosen(struct mm_frame *frame, bool discard)
{
    if (frame->state == MM_FRAME_READING || frame->state == MM_FRAME_ORPHAN || frame->page->wirings)
        return false;
    if (!mm_frame_is_evicted(frame)) {
        MM_COUNT(mm_page_counters(frame->page), pgscan);
        mm_frame_isolate(frame);
        return evict(frame, discard);
    }
    if (discard && frame->state == MM_FRAME_POOL)
        free_evicted(frame);
    else if (discard)
        frame->flags |= MM_FRAME_DISCARD;
    return true;
}
