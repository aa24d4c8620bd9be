#include "mm/reclaim/arrivals.h"

#include "mm/reclaim/evict.h"
#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/wait.h"

enum {
    MOST_MISSES = 256,
    MOST_LOOKS = 8, /* looks at an unused arrival before it is dropped */
};

static void map_ahead(const struct mm_frame *frame)
{
    MM_EACH_SHARER (entry, frame->page)
        if ((entry->word & (MM_READ | MM_MAPPED)) == MM_READ && entry->space->load != MM_LOAD_SUSPENDED && !mm.windowed)
            mm_entry_map(entry, true);
}

void mm_seat_prefetched(struct mm_frame *frame)
{
    frame->flags &= MM_FRAME_REWRITE;
    frame->bits |= MM_ACCESSED;
    mm_frame_seat(frame);
    map_ahead(frame);
}

void mm_arrive(struct mm_frame *frame)
{
    if (frame->flags & MM_FRAME_PREFETCHED) {
        mm_seat_prefetched(frame);
        return;
    }
    frame->flags &= MM_FRAME_AHEAD;
    frame->state = MM_FRAME_ARRIVED;
    frame->age = 0;
    mm_list_append(&mm.arrivals, &frame->link);
    mm.swap.none_to_reclaim = false;
    if (frame->flags)
        map_ahead(frame);
}

void mm_arrival_used(struct mm_frame *frame)
{
    struct mm_entry *sharer = frame->page->sharers;

    mm_list_remove(&frame->link);
    frame->state = MM_FRAME_ISOLATED;
    if (frame->flags & MM_FRAME_AHEAD) {
        MM_COUNT(mm_page_counters(frame->page), swap_ra_hit);
        if (sharer && sharer->space->recent_misses)
            sharer->space->recent_misses--;
    }
    frame->flags = 0;
}

static MM_COLD bool drop_arrival(struct mm_frame *frame)
{
    struct mm_entry *sharer = frame->page->sharers;

    if (mm_page_is_wired(frame->page))
        return false;
    if (frame->flags & MM_FRAME_AHEAD) {
        MM_COUNT(mm_page_counters(frame->page), swap_ra_miss);
        if (sharer)
            sharer->space->recent_misses = mm_min(sharer->space->recent_misses + 1, MOST_MISSES);
    }
    mm_evict_chosen(frame, false);
    return true;
}

MM_FLATTEN bool mm_arrivals_scan(bool drop_unused)
{
    const bool hide_first_touch = mm.config.policy->needs & MM_NEEDS_REUSE_BIT;
    bool moved = false;

    for (struct mm_link *link = mm.arrivals.next; link != &mm.arrivals;) {
        struct mm_frame *frame = mm_frame_at(link);
        link = link->next;
        if (hide_first_touch ? mm_frame_take_bit(frame, MM_ACCESSED) : mm_frame_test(frame, MM_ACCESSED)) {
            mm_arrival_used(frame);
            mm_frame_seat(frame);
            moved = true;
        } else if (drop_unused || ++frame->age >= MOST_LOOKS) {
            moved |= drop_arrival(frame);
        }
    }
    return moved;
}
