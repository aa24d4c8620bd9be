#include "mm/pagein.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/commit.h"
#include "mm/reclaim/pool.h"
#include "mm/reclaim/supply.h"
#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/populate.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

void mm_hide_first_touch(struct mm_thread *thread)
{
    struct mm_frame *fresh = thread->fresh;

    if (!fresh)
        return;
    thread->fresh = NULL;
    /* A policy that files its pages by their bits must learn of the change, so it gets this one anew. */
    if (fresh->state == MM_FRAME_SEATED && mm_frame_take_bit(fresh, MM_ACCESSED) && mm.config.policy->cleaned)
        mm_frame_reseat(fresh);
}

/* For a page that is on no disk. It leaves the frame isolated. */
static enum mm_fault_result fill(struct mm_thread *thread, struct mm_page *page)
{
    enum mm_fault_result result = mm_page_is_anonymous(page) ? mm_commit(thread) : MM_FAULT_DONE;
    struct mm_frame *frame = result == MM_FAULT_DONE ? mm_supply_thread(thread, &result) : NULL;

    if (!frame)
        return result;
    mm_page_fill(page, frame, &thread->space->counters);
    mm_frame_attach(frame, page);
    if (page->flags & MM_PAGE_SNAPSHOT) {
        mm_page_free_snapshot(page);
        frame->bits = MM_DIRTY;
    }
    return MM_FAULT_DONE;
}

enum mm_fault_result mm_await_read(struct mm_thread *thread, struct mm_page *page)
{
    if (!page->frame)
        return MM_FAULT_READ_FAILED;
    if (page->frame->state != MM_FRAME_READING)
        return MM_FAULT_DONE;
    mm_hold(thread, page);
    mm_wait_for_transfer(thread, page);
    /* The victims' writes queue behind the read. */
    mm_pool_refill_if_low(thread->space->set);
    return MM_FAULT_WAIT;
}

static MM_FLATTEN enum mm_fault_result read_in(struct mm_thread *thread, struct mm_page *page,
                                               const struct mm_entry *entry)
{
    enum mm_fault_result result = MM_FAULT_DONE;
    struct mm_frame *frame = mm_supply_thread(thread, &result);

    if (!frame)
        return result;
    mm_io_queue_read(frame, page, thread->space);
    if (mm.parts.readahead)
        mm.parts.readahead->read(thread, page, entry);
    else
        mm_io_dispatch();
    return mm_await_read(thread, page);
}

/* For a page that has a frame, but is not in use. */
static enum mm_fault_result await_frame(struct mm_thread *thread, struct mm_page *page, const struct mm_entry *entry)
{
    const struct mm_frame *frame = page->frame;

    /* If its page were taken back each time, the fault that waits for this frame would never end. */
    if (frame->state == MM_FRAME_LAUNDRY && frame->set->laundry_awaited && !mm_list_empty(&mm.waiters))
        return mm_wait_for_transfer(thread, page);
    if (frame->flags & MM_FRAME_MARKER)
        mm.parts.readahead->at_marker(thread, page, entry);
    return mm_await_read(thread, page);
}

static void activate(struct mm_thread *thread, struct mm_frame *frame)
{
    /* The pages of a scan that fault must age like those that do not, or they would split its runs of writes. */
    const bool scanned = frame->flags & (MM_FRAME_AHEAD | MM_FRAME_LEADER) && !mm.config.replay;

    if (frame->state == MM_FRAME_ARRIVED)
        mm_arrival_used(frame, thread->space);
    else if (frame->state != MM_FRAME_ISOLATED)
        mm_frame_isolate(frame);
    frame->flags &= (uint8_t)~MM_FRAME_DISCARD;
    mm_frame_recharge(frame, thread->space->set);
    /* The pool first, or the page could be its own victim. */
    mm_pool_refill_if_low(frame->set);
    mm_frame_seat(frame);
    if (scanned || mm.config.policy->needs & MM_NEEDS_REUSE_BIT)
        thread->fresh = frame;
}

/* The first write to a page whose source is never written: from now on it is anonymous. */
static MM_COLD enum mm_fault_result leave_source(struct mm_thread *thread, struct mm_page *page)
{
    const enum mm_fault_result result = mm_commit(thread);

    if (result != MM_FAULT_DONE)
        return result;
    page->flags = 0;
    page->frame->bits |= MM_DIRTY;
    mm.file_frames--;
    mm.committed++;
    if (page->file->config.in_place)
        mm_file_unmap_in_place(page->file, page->index);
    return MM_FAULT_DONE;
}

enum mm_fault_result mm_page_in(struct mm_thread *thread, struct mm_page *page, const struct mm_entry *entry)
{
    if (!page->frame || !mm_frame_is_in_use(page->frame)) {
        mm_hide_first_touch(thread);
        const enum mm_fault_result result = page->frame                ? await_frame(thread, page, entry)
                                            : mm_page_is_on_disk(page) ? read_in(thread, page, entry)
                                                                       : fill(thread, page);
        if (result != MM_FAULT_DONE)
            return result;
        MM_ASSERT(page->frame);
        if (!mm_frame_is_in_use(page->frame))
            activate(thread, page->frame);
    }
    if (page->flags & MM_PAGE_READ_ONLY && thread->access & MM_ACCESS_WRITE)
        return leave_source(thread, page);
    return MM_FAULT_DONE;
}
