#include "mm/reclaim/arrivals.h"

#include "mm/reclaim/evict.h"
#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/slot.h"
#include "mm/records/wait.h"

enum {
    MOST_MISSES = 256,
    MOST_LOOKS = 3 * MM_STREAMS, /* at an unused arrival before it is dropped; each stream has two windows out */
    IDLE_LOOK_TICKS = 4,         /* between two looks at a space that is not running */
};

static void map_ahead(const struct mm_frame *frame)
{
    if (mm.windowed)
        return;
    MM_EACH_SHARER (entry, frame->page)
        if ((entry->word & (MM_READ | MM_MAPPED)) == MM_READ && entry->space->load != MM_LOAD_SUSPENDED)
            mm_entry_map(entry, true);
}

MM_NOINLINE void mm_seat_prefetched(struct mm_frame *frame)
{
    frame->flags &= MM_FRAME_REWRITE;
    frame->bits |= MM_ACCESSED;
    mm_frame_seat(frame);
    map_ahead(frame);
}

/* A space that is not among mm.readers links to itself. */
static void leave_readers(struct mm_space *space)
{
    mm_list_remove(&space->in_readers);
    mm_list_init(&space->in_readers);
}

void mm_arrive(struct mm_frame *frame)
{
    struct mm_space *reader = frame->reader;

    mm_slot_note_resident(frame);
    if (frame->flags & MM_FRAME_PREFETCHED || !reader) {
        mm_seat_prefetched(frame);
        return;
    }
    frame->flags &= MM_FRAME_AHEAD | MM_FRAME_MARKER | MM_FRAME_LEADER;
    frame->state = MM_FRAME_ARRIVED;
    frame->age = 0;
    mm_list_append(&reader->arrivals, &frame->link);
    mm.arrivals++;
    if (mm_list_empty(&reader->in_readers))
        mm_list_append(&mm.readers, &reader->in_readers);
    if (frame->flags == MM_FRAME_AHEAD)
        map_ahead(frame);
}

void mm_arrival_used(struct mm_frame *frame, struct mm_space *space)
{
    mm_list_remove(&frame->link);
    mm.arrivals--;
    frame->state = MM_FRAME_ISOLATED;
    if (frame->flags & MM_FRAME_AHEAD) {
        MM_COUNT_IO(&space->counters, frame->page, ra_hit);
        if (space->recent_misses)
            space->recent_misses--;
    }
    frame->flags = 0;
}

static MM_COLD bool drop(struct mm_frame *frame, struct mm_space *space)
{
    if (frame->page->wirings)
        return false;
    if (!mm_may_evict()) {
        mm.stale_arrivals = true;
        mm_wake_daemon();
        return false;
    }
    if (frame->flags & MM_FRAME_AHEAD) {
        MM_COUNT_IO(&space->counters, frame->page, ra_miss);
        space->recent_misses = mm_min(space->recent_misses + 1, MOST_MISSES);
    }
    mm_evict_chosen(frame, false);
    return true;
}

/* Seats those that have been used, adds `looks` to the age of the others, and returns whether any moved. */
static MM_FLATTEN bool scan(struct mm_space *space, uint32_t looks)
{
    /* The first use earns the page its seat and no more, so a scan does not cost the hand a second turn.
     * In a replay the textbook's rule holds, by which a page that is loaded has its bit set. */
    const bool hide_first_touch = !mm.config.replay || mm.config.policy->needs & MM_NEEDS_REUSE_BIT;
    bool moved = false;

    for (struct mm_link *link = space->arrivals.next; link != &space->arrivals;) {
        struct mm_frame *frame = mm_frame_at(link);
        link = link->next;
        if (hide_first_touch ? mm_frame_take_bit(frame, MM_ACCESSED) : mm_frame_test(frame, MM_ACCESSED)) {
            mm_arrival_used(frame, space);
            mm_frame_seat(frame);
            moved = true;
        } else if ((frame->age = mm_min(frame->age + looks, MOST_LOOKS)) == MOST_LOOKS) {
            moved |= drop(frame, space);
        }
    }
    return moved;
}

void mm_arrivals_scan(struct mm_space *space)
{
    scan(space, 1);
}

static void age_if_idle(struct mm_space *space)
{
    if (!scan(space, 0))
        scan(space, 1);
}

void mm_arrivals_tick(struct mm_space *running)
{
    if (running)
        age_if_idle(running);
    if (mm.ticks % IDLE_LOOK_TICKS || mm_list_empty(&mm.readers))
        return;
    struct mm_space *space = MM_CONTAINER(mm.readers.next, struct mm_space, in_readers);
    if (space != running)
        age_if_idle(space);
    leave_readers(space);
    if (!mm_list_empty(&space->arrivals))
        mm_list_append(&mm.readers, &space->in_readers);
}

static bool scan_all(uint32_t looks)
{
    bool moved = false;

    for (struct mm_link *link = mm.readers.next; link != &mm.readers;) {
        struct mm_space *space = MM_CONTAINER(link, struct mm_space, in_readers);
        link = link->next;
        moved |= scan(space, looks);
        if (mm_list_empty(&space->arrivals))
            leave_readers(space);
    }
    return moved;
}

void mm_arrivals_drop_stale(void)
{
    if (mm.stale_arrivals)
        scan_all(0);
    mm.stale_arrivals = false;
}

bool mm_arrivals_drop_all(void)
{
    return scan_all(MOST_LOOKS);
}

void mm_arrivals_leave(struct mm_space *space)
{
    while (!mm_list_empty(&space->arrivals)) {
        struct mm_frame *frame = mm_frame_at(space->arrivals.next);
        frame->flags = 0;
        mm_frame_reseat(frame);
    }
    leave_readers(space);
}
