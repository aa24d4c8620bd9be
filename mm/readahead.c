#include "mm/readahead.h"

#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/supply.h"
#include "mm/records/entry.h"
#include "mm/records/transfer.h"

enum {
    FIRST_WINDOW = 4,
    FAULTS_BEFORE_GUESSING = 2, /* after the first of a stream; one could be chance */
    MISSES_PER_FAULT = 4,       /* each so many wasted pages ask for one more fault in a row */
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
    if (stream->faults < FAULTS_BEFORE_GUESSING + space->recent_misses / MISSES_PER_FAULT)
        return 0;
    return mm_min(most, mm_max(FIRST_WINDOW, 2 * stream->window));
}

MM_FLATTEN void mm_read_ahead(struct mm_entry *entry)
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

    mm_arrivals_scan(false);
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
