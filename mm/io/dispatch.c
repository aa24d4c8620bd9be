#include "mm/io/dispatch.h"

void mm_io_init(void)
{
    mm_list_init(&mm.io.reads);
    mm_list_init(&mm.io.writes);
    for (; mm.config.store && mm.io.idle_count < mm.config.store->depth; mm.io.idle_count++)
        mm.io.idle[mm.io.idle_count] = &mm.io.requests[mm.io.idle_count];
}

/* The frame of this slot, if it can join a run of such transfers. Slot -1 is out of range too. */
static struct mm_frame *queued_at(uint32_t slot, enum mm_transfer transfer)
{
    const struct mm_page *page = slot < mm.swap.slots ? mm.swap.owners[slot] : NULL;
    struct mm_frame *frame = page ? page->frame : NULL;

    return frame && frame->transfer == transfer && !(frame->flags & MM_FRAME_ALONE) ? frame : NULL;
}

bool mm_io_extends_write(const struct mm_frame *frame)
{
    const uint32_t slot = frame->page->slot.number;

    return mm.io.pages < mm.config.cluster &&
           (queued_at(slot - 1, MM_IO_WRITE_QUEUED) || queued_at(slot + 1, MM_IO_WRITE_QUEUED));
}

static void gather(struct mm_request *request, struct mm_frame *oldest)
{
    const enum mm_transfer transfer = oldest->transfer;
    const bool write = transfer == MM_IO_WRITE_QUEUED;
    const uint32_t most = oldest->flags & MM_FRAME_ALONE ? 1 : write ? mm.config.cluster : MM_REQUEST_PAGES;
    uint32_t first = oldest->page->slot.number, count = 0;
    struct mm_frame *frame = oldest, *lower = NULL;

    for (uint32_t room = most; room > 1 && (lower = queued_at(first - 1, transfer)) != NULL; room--) {
        frame = lower;
        first--;
    }
    do {
        mm_list_remove(&frame->link);
        frame->transfer = MM_IO_WITH_STORE;
        request->frames[count++] = frame->id;
    } while (count < most && (frame = queued_at(first + count, transfer)) != NULL);
    request->write = write;
    request->first.number = first;
    request->count = count;
    mm_page_counters(oldest->page)->count[write ? MM_COUNT_swap_writes : MM_COUNT_swap_reads]++;
}

MM_FLATTEN void mm_io_dispatch(void)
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
