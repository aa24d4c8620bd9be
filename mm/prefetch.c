#include "mm/prefetch.h"

#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/supply.h"
#include "mm/records/frame.h"
#include "mm/records/page.h"
#include "mm/records/transfer.h"

bool mm_prefetch(struct mm_entry *entry)
{
    struct mm_space *space = entry->space;
    struct mm_page *page = entry->page;
    struct mm_frame *frame = page->frame;

    if (!mm_list_empty(&mm.waiters))
        return false;
    if (frame && (mm_frame_is_evicted(frame) || frame->state == MM_FRAME_COLD)) {
        mm_frame_isolate(frame);
        mm_frame_recharge(frame, space->set);
        mm_seat_prefetched(frame);
    }
    if (frame || (mm_page_is_anonymous(page) && !mm_page_has_slot(page)))
        return true;
    frame = mm_supply(space->set);
    if (!frame)
        return false;
    MM_COUNT(&space->counters, pgprefetch);
    if (mm_page_is_on_disk(page)) {
        mm_io_queue_read(frame, page, space);
        frame->flags = MM_FRAME_PREFETCHED;
    } else {
        mm_page_fill(page, frame, &space->counters);
        mm_frame_attach(frame, page);
        mm_seat_prefetched(frame);
    }
    return true;
}
