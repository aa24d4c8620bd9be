/*
 * Transfers: the pager's side of the store seam.
 *
 * Frames wait in two queues. mm_io_dispatch() takes the oldest read, or else the oldest write, adds
 * the queued frames of neighbouring slots, and hands that run to the store. Queue first and dispatch
 * afterwards: the store may finish at once, which moves frames between states.
 */
#include "mm/internal.h"

void mm_io_init(void)
{
    mm_list_init(&mm.io.reads);
    mm_list_init(&mm.io.writes);
    for (; mm.config.store && mm.io.idle_count < mm.config.store->depth; mm.io.idle_count++)
        mm.io.idle[mm.io.idle_count] = &mm.io.requests[mm.io.idle_count];
}

static void enqueue(struct mm_frame *frame, enum mm_transfer transfer)
{
    frame->transfer = (uint8_t)transfer;
    mm_list_append(transfer == MM_IO_READ_QUEUED ? &mm.io.reads : &mm.io.writes, &frame->link);
    mm.io.pages++;
}

/* Gives a loose frame to a page that is in swap. */
void mm_io_queue_read(struct mm_frame *frame, struct mm_page *page)
{
    mm_frame_attach(frame, page);
    frame->state = MM_FRAME_READING;
    enqueue(frame, MM_IO_READ_QUEUED);
}

/* For a frame that has a slot. The caller has cleared its dirty bit. A write that is still queued will do. */
void mm_io_queue_write(struct mm_frame *frame)
{
    if (frame->transfer == MM_IO_NONE)
        enqueue(frame, MM_IO_WRITE_QUEUED);
    else if (frame->transfer == MM_IO_WITH_STORE)
        frame->flags |= MM_FRAME_REWRITE;
}

void mm_io_cancel(struct mm_frame *frame)
{
    if (frame->transfer == MM_IO_READ_QUEUED || frame->transfer == MM_IO_WRITE_QUEUED) {
        mm_list_remove(&frame->link);
        frame->transfer = MM_IO_NONE;
        mm.io.pages--;
    }
}

/* The frame of this slot, if it can join a run of such transfers. Slot -1 is out of range too. */
static struct mm_frame *joiner(uint32_t slot, enum mm_transfer transfer)
{
    const struct mm_page *page = slot < mm.swap.slots ? mm.swap.owners[slot] : NULL;
    struct mm_frame *frame = page ? page->frame : NULL;

    return frame && frame->transfer == transfer && !(frame->flags & MM_FRAME_ALONE) ? frame : NULL;
}

/* Whether a write of this frame would share a request with those that are queued. */
bool mm_io_extends_write(const struct mm_frame *frame)
{
    const uint32_t slot = frame->page->slot.number;

    return mm.io.pages < mm.config.cluster &&
           (joiner(slot - 1, MM_IO_WRITE_QUEUED) || joiner(slot + 1, MM_IO_WRITE_QUEUED));
}

static void gather(struct mm_request *request, struct mm_frame *oldest)
{
    const enum mm_transfer transfer = oldest->transfer;
    const bool write = transfer == MM_IO_WRITE_QUEUED;
    const uint32_t most = oldest->flags & MM_FRAME_ALONE ? 1 : write ? mm.config.cluster : MM_REQUEST_PAGES;
    uint32_t first = oldest->page->slot.number, count = 0;
    struct mm_frame *frame = oldest, *lower = NULL;

    for (uint32_t room = most; room > 1 && (lower = joiner(first - 1, transfer)) != NULL; room--) {
        frame = lower;
        first--;
    }
    do {
        mm_list_remove(&frame->link);
        frame->transfer = MM_IO_WITH_STORE;
        request->frames[count++] = frame->id;
    } while (count < most && (frame = joiner(first + count, transfer)) != NULL);
    request->write = write;
    request->first.number = first;
    request->count = count;
    mm_page_counters(oldest->page)->count[write ? MM_COUNT_swap_writes : MM_COUNT_swap_reads]++;
}

MM_STAGE void mm_io_dispatch(void)
{
    struct mm_io *io = &mm.io;

    if (io->dispatching || !io->pages)
        return;
    io->dispatching = true;
    while (io->idle_count) {
        const struct mm_link *queue = io->gathering || mm_list_empty(&io->reads) ? &io->writes : &io->reads;
        if (mm_list_empty(queue))
            break;
        struct mm_request *request = io->idle[--io->idle_count];
        gather(request, mm_frame_at(queue->next));
        mm.config.store->submit(mm.config.store, request);
    }
    io->dispatching = false;
}

static void read_done(struct mm_frame *frame)
{
    MM_COUNT(mm_page_counters(frame->page), pswpin);
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
        return;
    }
    mm_arrive(frame);
    mm_wake_readers(frame->page, false);
}

/* One bad slot must not harm its neighbours, so a page is given up only when it fails alone. It keeps its slot. */
static MM_RARE void read_failed(struct mm_frame *frame, bool alone)
{
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
    } else if (alone) {
        mm_wake_readers(frame->page, true);
        mm_frame_free(frame);
    } else {
        frame->flags |= MM_FRAME_ALONE;
        enqueue(frame, MM_IO_READ_QUEUED);
    }
}

static void write_done(struct mm_frame *frame)
{
    MM_COUNT(mm_page_counters(frame->page), pswpout);
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
    } else if (frame->flags & MM_FRAME_REWRITE) {
        frame->flags &= (uint8_t)~MM_FRAME_REWRITE;
        enqueue(frame, MM_IO_WRITE_QUEUED);
    } else if (frame->state == MM_FRAME_LAUNDRY) {
        mm_evict_finish(frame);
    } else {
        mm.swap.none_to_reclaim = false;
    }
}

/* The frame has the only good copy, so the page goes back into use. */
static MM_RARE void write_failed(struct mm_frame *frame)
{
    mm_slot_retire(frame->page);
    frame->bits |= MM_DIRTY;
    frame->flags = 0;
    if (frame->state == MM_FRAME_LAUNDRY) {
        mm_frame_loosen(frame);
        mm_frame_seat(frame);
    } else if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
    }
}

MM_STAGE void mm_request_done(struct mm_request *request, bool succeeded)
{
    if (!succeeded)
        mm_page_counters(mm.frames[request->frames[0].number].page)
            ->count[request->write ? MM_COUNT_swap_write_errors : MM_COUNT_swap_read_errors]++;
    mm.io.pages -= request->count;
    for (uint32_t index = 0; index < request->count; index++) {
        struct mm_frame *frame = &mm.frames[request->frames[index].number];
        frame->transfer = MM_IO_NONE;
        if (request->write)
            succeeded ? write_done(frame) : write_failed(frame);
        else
            succeeded ? read_done(frame) : read_failed(frame, request->count == 1);
    }
    mm.io.idle[mm.io.idle_count++] = request;
    mm_wake_waiters();
    mm_io_dispatch();
}
