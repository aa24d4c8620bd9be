/*
 * Reading pages before they are asked for, from swap and from files.
 *
 * Each thread follows a few streams of faults on consecutive pages, upward or downward. From a stream's
 * third fault on, each read takes a window of further pages with it. On a slow disk the window's first page
 * is left unmapped, as a marker. Its fault starts the next window, which is read while this one is used.
 */
#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/supply.h"
#include "mm/records/cache.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/page.h"
#include "mm/records/transfer.h"

enum {
    FIRST_WINDOW = 4,
    FAULTS_BEFORE_GUESSING = 2, /* after the first of a stream; one could be chance */
    MISSES_PER_FAULT = 4,       /* each so many wasted pages ask for one more fault in a row */
};

#define UPWARD ((uintptr_t)1)

static uintptr_t position_of(const struct mm_page *page, const struct mm_entry *entry)
{
    return entry && !page->file ? entry->word >> MM_PAGE_SHIFT : page->index;
}

static bool continues(struct mm_stream *stream, uintptr_t position)
{
    /* Pages just past the last window may have been resident, and so not have faulted. */
    if ((position - stream->next) * stream->direction <= stream->window)
        return true;
    if (position + stream->direction != stream->last)
        return false;
    stream->direction = -stream->direction;
    stream->faults = stream->window = 0;
    return true;
}

/* The stream that this fault continues, or else a new one in place of one that has gone quiet. */
static struct mm_stream *stream_of(struct mm_thread *thread, const struct mm_file *file, uintptr_t position)
{
    for (struct mm_stream *stream = thread->streams; stream < thread->streams + MM_STREAMS; stream++) {
        if (stream->file == file && stream->direction && continues(stream, position)) {
            stream->faults += stream->faults < UINT16_MAX;
            stream->recent = true;
            return stream;
        }
    }
    for (;;) {
        struct mm_stream *stream = &thread->streams[thread->next_stream++ % MM_STREAMS];
        if (!stream->recent) {
            stream->file = file;
            stream->direction = UPWARD;
            stream->faults = stream->window = 0;
            return stream;
        }
        stream->recent = false;
    }
}

static uint32_t next_window(const struct mm_space *space, const struct mm_stream *stream, const struct mm_entry *entry)
{
    const uint32_t most = mm_min(mm.config.readahead, space->set->quota / 4);

    if (entry && entry->word & MM_SEQUENTIAL)
        return most;
    if (stream->faults < FAULTS_BEFORE_GUESSING + space->recent_misses / MISSES_PER_FAULT)
        return 0;
    return mm_min(most, mm_max(FIRST_WINDOW, 2 * stream->window));
}

static MM_NOINLINE struct mm_page *file_page_at(struct mm_file *file, uintptr_t index)
{
    if (index >= file->pages)
        return NULL;
    const bool on_device = file->config.device && index < mm_pages_for(file->source_bytes);
    return on_device ? mm_file_page(file, (uint32_t)index) : mm_file_find(file, (uint32_t)index);
}

/* The page at a position, if it is worth reading. */
static struct mm_page *page_at(struct mm_space *space, struct mm_file *file, uintptr_t position)
{
    const struct mm_entry *entry = file ? NULL : mm_entry_find_again(space, position << MM_PAGE_SHIFT);
    struct mm_page *page = NULL;

    if (file)
        page = file_page_at(file, position);
    else if (entry && (entry->word & (MM_READ | MM_RANDOM)) == MM_READ)
        page = entry->page;
    return page && !page->frame && mm_page_is_on_disk(page) ? page : NULL;
}

/* Queues `count` pages from `stream->next` on. Returns the first that needs a read, and makes it `stream->marker`. */
static MM_FLATTEN struct mm_page *queue_window(struct mm_space *space, struct mm_file *file, struct mm_stream *stream,
                                               uint32_t count)
{
    struct mm_page *first = NULL;
    uintptr_t position = stream->next;

    /* Groups of slots follow one another upward only, so a request cannot cross from one to the next below. */
    if (stream->direction != UPWARD)
        count = mm_min(count, position % MM_SLOT_GROUP + 1);
    mm_arrivals_scan(space);
    /* Guesses give way to faults that wait for a frame, and may fill half of memory at most. */
    if (!mm_list_empty(&mm.waiters) && !mm.serving)
        return NULL;
    count = mm_min(count, mm.config.frames / 2 - mm_min(mm.arrivals, mm.config.frames / 2));
    mm.io.gathering = true;
    for (; count; count--, position += stream->direction) {
        struct mm_page *page = page_at(space, file, position);
        if (!page)
            continue;
        struct mm_frame *frame = mm_supply(space->set);
        if (!frame)
            break;
        mm_io_queue_read(frame, page, space);
        frame->flags = MM_FRAME_AHEAD;
        MM_COUNT_IO(&space->counters, page, ra);
        if (!first) {
            first = page;
            stream->marker = position;
        }
    }
    mm.io.gathering = false;
    stream->next = position;
    return first;
}

/* An instant disk has finished by now, and gets no marker. */
static void start(struct mm_page *first)
{
    mm_io_dispatch();
    if (first && first->frame && first->frame->state == MM_FRAME_READING)
        first->frame->flags |= MM_FRAME_MARKER;
}

static MM_FLATTEN void read_ahead(struct mm_thread *thread, const struct mm_page *page, const struct mm_entry *entry)
{
    struct mm_page *first = NULL;

    if (!(entry && entry->word & MM_RANDOM)) {
        const uintptr_t position = position_of(page, entry);
        struct mm_stream *stream = stream_of(thread, page->file, position);
        stream->window = next_window(thread->space, stream, entry);
        stream->last = position;
        stream->next = position + stream->direction;
        if (stream->window)
            first = queue_window(thread->space, page->file, stream, stream->window);
        if (first)
            page->frame->flags |= MM_FRAME_LEADER;
    }
    start(first);
}

static void read_next_window(struct mm_thread *thread, struct mm_page *page, const struct mm_entry *entry)
{
    const uintptr_t position = position_of(page, entry);
    struct mm_stream *stream = thread->streams;

    page->frame->flags &= (uint8_t)~MM_FRAME_MARKER;
    while (stream->file != page->file || stream->marker != position)
        if (++stream == thread->streams + MM_STREAMS)
            return;
    stream->faults += stream->faults < UINT16_MAX;
    stream->recent = true;
    stream->last = position;
    stream->window = next_window(thread->space, stream, entry);
    if (!stream->window)
        return;
    /* No faulting page leads this request, so it has room for one more. The marker must not be dropped as stale. */
    page->wirings++;
    start(queue_window(thread->space, page->file, stream, stream->window + 1));
    mm_page_unwire(page);
}

const struct mm_readahead_part mm_part_readahead = {read_ahead, read_next_window};
