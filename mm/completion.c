/* Finished transfers: what the end of a read or a write means for each of its frames. */
#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/evict.h"
#include "mm/records/frame.h"
#include "mm/records/page.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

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
static MM_COLD void read_failed(struct mm_frame *frame, bool alone)
{
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
    } else if (alone) {
        mm_wake_readers(frame->page, true);
        mm_frame_free(frame);
    } else {
        frame->flags |= MM_FRAME_ALONE;
        mm_io_enqueue(frame, MM_IO_READ_QUEUED);
    }
}

static void write_done(struct mm_frame *frame)
{
    MM_COUNT(mm_page_counters(frame->page), pswpout);
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
    } else if (frame->flags & MM_FRAME_REWRITE) {
        frame->flags &= (uint8_t)~MM_FRAME_REWRITE;
        mm_io_enqueue(frame, MM_IO_WRITE_QUEUED);
    } else if (frame->state == MM_FRAME_LAUNDRY) {
        mm_evict_finish(frame);
    } else {
        mm.swap.none_to_reclaim = false;
    }
}

/* The frame has the only good copy, so the page goes back into use. */
static MM_COLD void write_failed(struct mm_frame *frame)
{
    mm_slot_retire(frame->page);
    frame->bits |= MM_DIRTY;
    frame->flags = 0;
    if (frame->state == MM_FRAME_LAUNDRY) {
        mm_frame_isolate(frame);
        mm_frame_seat(frame);
    } else if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_destroy(frame->page);
    }
}

MM_FLATTEN void mm_request_done(struct mm_request *request, bool succeeded)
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
