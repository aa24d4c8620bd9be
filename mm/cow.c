#include "mm/cow.h"

#include "mm/io/dispatch.h"
#include "mm/pagein.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/commit.h"
#include "mm/reclaim/supply.h"
#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

/* Takes the source's frame for the writer, if no one else is using it and its disk has it too. */
static bool hand_over(struct mm_frame *frame, const struct mm_entry *writer)
{
    if ((frame->state != MM_FRAME_POOL && frame->state != MM_FRAME_ARRIVED) ||
        frame->page->wirings > !!(writer->word & MM_LOCKED) || mm_frame_test(frame, MM_DIRTY))
        return false;
    mm_frame_unmap(frame);
    mm_finish_flushes();
    if (frame->state == MM_FRAME_ARRIVED)
        mm_arrival_used(frame, writer->space);
    mm_frame_isolate(frame);
    if (frame->bits & MM_DIRTY) { /* another CPU wrote it at the last moment */
        mm_frame_seat(frame);
        return false;
    }
    mm_frame_detach(frame);
    mm_frame_recharge(frame, writer->space->set);
    return true;
}

static void copy(const struct mm_frame *target, const struct mm_frame *source)
{
    void *bytes = mm_port_frame_bytes(target->id);

    if (bytes)
        __builtin_memcpy(bytes, mm_port_frame_bytes(source->id), MM_PAGE_SIZE);
}

/* An isolated frame without a page that holds what the entry's page holds; or NULL and what the fault returns. */
static struct mm_frame *frame_like_source(struct mm_thread *thread, const struct mm_entry *entry,
                                          enum mm_fault_result *result)
{
    struct mm_page *source = entry->page;

    for (;;) {
        if (source->frame && (*result = mm_await_read(thread, source)) != MM_FAULT_DONE)
            return NULL;
        /* The writer's hold is meant for its copy, and must not keep the source from being the victim. */
        mm_hold_release(thread, source);
        if (!thread->hold_count && !mm.serving)
            mm_wake_first_waiter(); /* it may have been waiting for this thread's holds to end */
        struct mm_frame *frame = source->frame;
        if (frame && hand_over(frame, entry))
            return frame;

        frame = mm_supply_thread(thread, result);
        if (!frame)
            return NULL;
        if (source->frame) {
            copy(frame, source->frame);
            return frame;
        }
        if (!mm_page_is_on_disk(source)) {
            mm_page_fill(source, frame, &thread->space->counters);
            return frame;
        }
        mm_io_queue_read(frame, source, thread->space);
        mm_io_dispatch();
        if ((*result = mm_await_read(thread, source)) != MM_FAULT_DONE)
            return NULL;
    }
}

MM_FLATTEN enum mm_fault_result mm_copy_on_write(struct mm_thread *thread, struct mm_entry *entry)
{
    mm_hide_first_touch(thread);
    enum mm_fault_result result = mm_commit(thread);
    struct mm_frame *frame = result == MM_FAULT_DONE ? frame_like_source(thread, entry, &result) : NULL;
    if (!frame)
        return result;
    struct mm_page *page = mm_page_create();
    if (!page) {
        mm_frame_free(frame);
        return mm_short_of(thread, MM_SHORT_OF_METADATA);
    }

    const uintptr_t flags = entry->word & MM_REGION_FLAGS;
    mm_entry_drop(entry);
    mm_finish_flushes(); /* or another thread could read the source after this one has written the copy */
    entry->word |= flags;
    mm_page_share(page, entry);
    mm_frame_attach(frame, page);
    frame->bits = MM_DIRTY; /* no slot and no file has these bytes for the new page */
    MM_COUNT(&thread->space->counters, pgcopy);
    return MM_FAULT_DONE;
}
