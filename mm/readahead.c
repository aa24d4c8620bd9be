/*
 * Reading pages before they are asked for.
 *
 * A page that is read ahead is mapped at once, so its first touch costs no fault, but it gets no seat
 * yet. It waits among the arrivals until its accessed bit shows that it was wanted; if that does not
 * happen soon, it is evicted. So a bad guess never reaches the policy.
 */
#include "mm/internal.h"

enum {
    FIRST_WINDOW = 4,
    FAULTS_BEFORE_GUESSING = 2, /* after the first of a stream; one could be chance */
    MOST_DOUBT = 256,
    DOUBT_PER_FAULT = 4, /* each so many wasted pages ask for one more fault in a row */
    PATIENCE = 8,        /* looks at an unused arrival before it is dropped */
};

/* The stream that this fault continues, or else a new one in place of one that has gone quiet. */
static struct mm_stream *stream_of(struct mm_space *space, uintptr_t address)
{
    for (struct mm_stream *stream = space->streams; stream < space->streams + MM_STREAMS; stream++) {
        /* Pages just past the last window may have been resident, and so not have faulted. */
        if ((address - stream->next) >> MM_PAGE_SHIFT <= stream->window) {
            stream->faults += stream->faults < UINT16_MAX;
            stream->recent = true;
            return stream;
        }
    }
    for (;;) {
        struct mm_stream *stream = &space->streams[space->next_stream++ % MM_STREAMS];
        if (!stream->recent) {
            stream->faults = stream->window = 0;
            return stream;
        }
        stream->recent = false;
    }
}

static uint32_t next_window(const struct mm_entry *entry, const struct mm_stream *stream)
{
    const struct mm_space *space = entry->space;
    const uint32_t most = mm_min(mm.config.readahead, space->set->quota / 4);

    if (entry->word & MM_SEQUENTIAL)
        return most;
    if (stream->faults < FAULTS_BEFORE_GUESSING + space->doubt / DOUBT_PER_FAULT)
        return 0;
    return mm_min(most, mm_max(FIRST_WINDOW, 2 * stream->window));
}

/* Queues reads for the swapped pages after this one, whose own read is queued already. */
MM_STAGE void mm_read_ahead(struct mm_entry *entry)
{
    struct mm_space *space = entry->space;
    const uintptr_t address = mm_entry_address(entry).value;

    if (!mm.config.readahead || entry->word & MM_RANDOM)
        return;
    struct mm_stream *stream = stream_of(space, address);
    stream->window = mm_min(next_window(entry, stream), (uint32_t)((space->top - address) >> MM_PAGE_SHIFT) - 1);
    stream->next = address + (uintptr_t)(stream->window + 1) * MM_PAGE_SIZE;
    if (!stream->window)
        return;

    mm_arrivals_settle(false);
    mm.io.gathering = true;
    while ((entry = mm_entry_after(entry, stream->next)) != NULL) {
        struct mm_page *page = entry->page;
        if (!page || page->frame || !mm_page_has_slot(page) || (entry->word & (MM_READ | MM_RANDOM)) != MM_READ)
            continue;
        struct mm_frame *frame = mm_supply(space->set);
        if (!frame) {
            stream->next = mm_entry_address(entry).value;
            break;
        }
        mm_io_queue_read(frame, page);
        frame->flags = MM_FRAME_AHEAD;
        MM_COUNT(&space->counters, swap_ra);
    }
    mm.io.gathering = false;
}

static void map_ahead(const struct mm_frame *frame)
{
    MM_EACH_SHARER (entry, frame->page)
        if ((entry->word & (MM_READ | MM_MAPPED)) == MM_READ && entry->space->load != MM_LOAD_SUSPENDED && !mm.windowed)
            mm_entry_map(entry, true);
}

/* Puts a page that was asked for, but not by a fault, into use. */
static void seat_prefetched(struct mm_frame *frame)
{
    frame->flags &= MM_FRAME_REWRITE;
    frame->bits |= MM_ACCESSED;
    mm_frame_seat(frame);
    map_ahead(frame);
}

/* A read has filled this frame. */
void mm_arrive(struct mm_frame *frame)
{
    if (frame->flags & MM_FRAME_PREFETCHED) {
        seat_prefetched(frame);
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

/* Takes an arrival that turned out to be wanted off the list. The caller seats it. */
void mm_arrival_used(struct mm_frame *frame)
{
    struct mm_entry *sharer = frame->page->sharers;

    mm_list_remove(&frame->link);
    frame->state = MM_FRAME_LOOSE;
    if (frame->flags & MM_FRAME_AHEAD) {
        MM_COUNT(mm_page_counters(frame->page), swap_ra_hit);
        if (sharer && sharer->space->doubt)
            sharer->space->doubt--;
    }
    frame->flags = 0;
}

static MM_RARE bool drop_arrival(struct mm_frame *frame)
{
    struct mm_entry *sharer = frame->page->sharers;

    if (mm_page_is_pinned(frame->page))
        return false;
    if (frame->flags & MM_FRAME_AHEAD) {
        MM_COUNT(mm_page_counters(frame->page), swap_ra_miss);
        if (sharer)
            sharer->space->doubt = mm_min(sharer->space->doubt + 1, MOST_DOUBT);
    }
    mm_evict_unwanted(frame, false);
    return true;
}

/* Seats the arrivals that have been used, and drops the stale ones. Returns whether any moved. */
MM_STAGE bool mm_arrivals_settle(bool impatient)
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
        } else if (impatient || ++frame->age >= PATIENCE) {
            moved |= drop_arrival(frame);
        }
    }
    return moved;
}

/* Starts to bring an entry's page in, if it has any contents. False when no frame can be had without a wait. */
bool mm_prefetch(struct mm_entry *entry)
{
    struct mm_space *space = entry->space;
    struct mm_page *page = entry->page;
    struct mm_frame *frame = page->frame;

    if (frame && (mm_frame_is_evicted(frame) || frame->state == MM_FRAME_COLD)) {
        mm_frame_loosen(frame);
        mm_frame_recharge(frame, space->set);
        seat_prefetched(frame);
    }
    if (frame || (mm_page_is_anonymous(page) && !mm_page_has_slot(page)))
        return true;
    frame = mm_supply(space->set);
    if (!frame)
        return false;
    MM_COUNT(&space->counters, pgprefetch);
    if (mm_page_has_slot(page)) {
        mm_io_queue_read(frame, page);
        frame->flags = MM_FRAME_PREFETCHED;
    } else {
        mm_page_fill(page, frame, &space->counters);
        mm_frame_attach(frame, page);
        seat_prefetched(frame);
    }
    return true;
}
