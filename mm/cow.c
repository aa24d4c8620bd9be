#include "mm/cow.h"

#include "mm/pagein.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/commit.h"
#include "mm/reclaim/supply.h"
#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/page.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

/* Whether the source's frame can pass to the writer, because no one else is using it. */
static bool can_hand_over(const struct mm_frame *frame, const struct mm_entry *writer)
{
    if (frame->state != MM_FRAME_POOL && frame->state != MM_FRAME_ARRIVED)
        return false;
    MM_EACH_SHARER (entry, frame->page)
        if (entry != writer && entry->word & (MM_HELD | MM_LOCKED))
            return false;
    return !(frame->bits & MM_DIRTY);
}

static struct mm_frame *hand_over(struct mm_frame *frame, struct mm_set *set)
{
    if (frame->state == MM_FRAME_ARRIVED)
        mm_arrival_used(frame);
    mm_frame_isolate(frame);
    mm_frame_unmap(frame);
    mm_frame_detach(frame);
    mm_frame_recharge(frame, set);
    return frame;
}

static void copy(const struct mm_frame *target, const struct mm_frame *source)
{
    void *bytes = mm_port_frame_bytes(target->id);

    if (bytes)
        __builtin_memcpy(bytes, mm_port_frame_bytes(source->id), MM_PAGE_SIZE);
}

/* An isolated frame without a page that holds what the entry's page holds; or NULL and what the fault returns. */
static struct mm_frame *frame_like_source(struct mm_entry *entry, enum mm_fault_result *result)
{
    struct mm_space *space = entry->space;
    struct mm_page *source = entry->page;

    for (;;) {
        if (source->frame && source->frame->state == MM_FRAME_READING &&
            (*result = mm_await_read(space, source)) != MM_FAULT_DONE)
            return NULL;
        if (source->frame && can_hand_over(source->frame, entry))
            return hand_over(source->frame, space->set);

        /* The writer's hold is meant for its copy, and must not keep the source from being the victim. */
        const uintptr_t held = entry->word & MM_HELD;
        entry->word -= held;
        mm_page_unwired(source);
        struct mm_frame *frame = mm_supply_fault(space, result);
        entry->word |= held;
        if (!frame)
            return NULL;
        if (source->frame) {
            copy(frame, source->frame);
            return frame;
        }
        if (!mm_page_has_slot(source)) {
            mm_page_fill(source, frame, &space->counters);
            return frame;
        }
        mm_io_queue_read(frame, source);
    }
}

MM_FLATTEN enum mm_fault_result mm_copy_on_write(struct mm_entry *entry)
{
    enum mm_fault_result result = MM_FAULT_DONE;

    if (!mm_commit(entry->space, &result))
        return result;
    struct mm_frame *frame = frame_like_source(entry, &result);
    if (!frame)
        return result;
    struct mm_page *page = mm_page_create();
    if (!page) {
        mm_frame_free(frame);
        return MM_FAULT_NO_MEMORY;
    }

    const uintptr_t kept = entry->word & (MM_REGION_FLAGS | MM_HELD);
    mm_entry_drop(entry);
    entry->word |= kept;
    mm_page_share(page, entry);
    mm_frame_attach(frame, page);
    frame->bits = MM_DIRTY; /* no slot and no file has these bytes for the new page */
    MM_COUNT(&entry->space->counters, pgcopy);
    return MM_FAULT_DONE;
}
