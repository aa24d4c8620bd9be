/* Finished transfers: what the end of a read or a write means for each of its frames. */
#include "mm/call.h"
#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/evict.h"
#include "mm/records/file.h"
#include "mm/records/frame.h"
#include "mm/records/page.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

static MM_NOINLINE void file_read_done(struct mm_frame *frame)
{
    MM_COUNT(mm_page_counters(frame->page), pgfilein);
    mm_file_clear_tail(frame->page, frame, frame->page->file->source_bytes);
}

static void read_done(struct mm_frame *frame)
{
    if (mm_page_has_slot(frame->page))
        MM_COUNT(mm_page_counters(frame->page), pswpin);
    else
        file_read_done(frame);
    mm_wake_page_waiters(frame, MM_FAULT_DONE);
    if (frame->state == MM_FRAME_ORPHAN)
        mm_page_reap(frame->page);
    else
        mm_arrive(frame);
}

/* One bad block must not harm its neighbours, so a page is given up only when it fails alone. It keeps its slot. */
static MM_COLD void read_failed(struct mm_frame *frame, bool alone)
{
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_wake_page_waiters(frame, MM_FAULT_DONE);
        mm_page_reap(frame->page);
    } else if (alone) {
        mm_wake_page_waiters(frame, MM_FAULT_READ_FAILED);
        mm_frame_free(frame);
    } else {
        frame->flags |= MM_FRAME_ALONE;
        mm_io_enqueue(frame, MM_IO_READ_QUEUED);
    }
}

static void write_done(struct mm_frame *frame)
{
    const bool again = frame->flags & MM_FRAME_REWRITE;

    mm_page_counters(frame->page)->count[mm_page_has_slot(frame->page) ? MM_COUNT_pswpout : MM_COUNT_pgfileout]++;
    frame->flags &= (uint8_t) ~(MM_FRAME_REWRITE | MM_FRAME_ALONE);
    mm_wake_page_waiters(frame, MM_FAULT_DONE);
    if (again)
        mm_io_enqueue(frame, MM_IO_WRITE_QUEUED);
    else if (frame->state == MM_FRAME_LAUNDRY)
        mm_evict_finish(frame);
    else if (frame->state == MM_FRAME_ORPHAN)
        mm_page_reap(frame->page);
    else
        mm.swap.none_to_reclaim = false;
}

/* The frame has the only good copy, so the page stays. One that was being evicted goes to `aside`, or its policy. */
static void keep_dirty(struct mm_frame *frame, struct mm_link *aside)
{
    mm_wake_page_waiters(frame, MM_FAULT_DONE);
    frame->bits |= MM_DIRTY;
    frame->flags = 0;
    if (frame->state == MM_FRAME_ORPHAN) {
        mm_page_reap(frame->page);
    } else if (frame->state == MM_FRAME_LAUNDRY) {
        mm_frame_isolate(frame);
        if (aside)
            mm_frame_set_aside(frame, aside);
        else
            mm_frame_seat(frame);
    }
}

/* In swap the page can have another slot. In a file it has only the one place, and waits there for another try. */
static MM_COLD void write_failed(struct mm_frame *frame, bool alone)
{
    struct mm_page *page = frame->page;

    if (mm_page_has_slot(page)) {
        mm_slot_retire(page);
        keep_dirty(frame, NULL);
        return;
    }
    if (frame->state == MM_FRAME_ORPHAN && page->index >= page->file->pages) {
        keep_dirty(frame, NULL); /* it was cut off, so nothing is lost */
        return;
    }
    page->file->write_failed = true;
    if (!alone) {
        frame->flags = (frame->flags & (uint8_t)~MM_FRAME_REWRITE) | MM_FRAME_ALONE;
        mm_io_enqueue(frame, MM_IO_WRITE_QUEUED);
        return;
    }
    page->file->unsaved |= frame->state == MM_FRAME_ORPHAN;
    keep_dirty(frame, &mm.write_failed);
}

static struct mm_frame *take_back(const struct mm_request *request, uint32_t index)
{
    struct mm_frame *frame = &mm.frames[request->frames[index].number];

    frame->transfer = MM_IO_NONE;
    return frame;
}

static void end_request(struct mm_request *request)
{
    mm.io.pages -= request->count;
    mm_io_recycle(request);
    if (mm.io.dispatching) {
        mm_wake_first_waiter();
        return;
    }
    /* The waiters first: the frames that this request has freed are theirs, and their reads join the queue. */
    mm_serve_waiters();
    mm_io_dispatch();
}

static MM_COLD void request_failed(const struct mm_request *request)
{
    const struct mm_page *first = mm.frames[request->frames[0].number].page;

    if (request->write)
        MM_COUNT_IO(mm_page_counters(first), first, write_errors);
    else
        MM_COUNT_IO(mm_page_counters(first), first, read_errors);
    for (uint32_t index = 0; index < request->count; index++)
        (request->write ? write_failed : read_failed)(take_back(request, index), request->count == 1);
}

MM_FLATTEN void mm_request_done(struct mm_request *request, bool succeeded)
{
    if (!succeeded)
        request_failed(request);
    else if (request->write)
        for (uint32_t index = 0; index < request->count; index++)
            write_done(take_back(request, index));
    else
        for (uint32_t index = 0; index < request->count; index++)
            read_done(take_back(request, index));
    end_request(request);
}

/*
 * Resident pages give up their copies to make room for an eviction, which is then tried again. When they have
 * none, the page that was refused stays in memory. Those behind it in the request have yet to have their try.
 */
void mm_request_refused(struct mm_request *request, uint32_t written)
{
    const struct mm_frame *refused = &mm.frames[request->frames[written].number];

    MM_ASSERT(request->write && written < request->count && mm_page_has_slot(refused->page));
    MM_COUNT(mm_page_counters(refused->page), swap_refused);
    const bool made_room = refused->state == MM_FRAME_LAUNDRY && mm_slots_reclaim_room(request->count - written + 1);
    for (uint32_t index = 0; index < request->count; index++) {
        struct mm_frame *frame = take_back(request, index);
        if (index < written) {
            write_done(frame);
        } else if (frame->state == MM_FRAME_LAUNDRY && (made_room || index > written)) {
            frame->flags &= (uint8_t)~MM_FRAME_REWRITE;
            mm_io_enqueue(frame, MM_IO_WRITE_QUEUED);
        } else {
            mm_slot_release(frame->page);
            keep_dirty(frame, &mm.unwritable);
        }
    }
    mm.swap.refused = !made_room;
    end_request(request);
}
