#include "mm/records/wait.h"

#include "mm/records/frame.h"

MM_COLD enum mm_fault_result mm_wait(struct mm_space *space, enum mm_wait reason, const struct mm_page *page)
{
    space->fault.wait = reason;
    space->fault.awaited = page;
    if (reason == MM_WAIT_FRAME)
        mm_list_append(&mm.waiters, &space->fault.link);
    return MM_FAULT_WAIT;
}

void mm_wait_cancel(struct mm_space *space)
{
    if (space->fault.wait == MM_WAIT_FRAME)
        mm_list_remove(&space->fault.link);
    space->fault.wait = MM_WAIT_NONE;
    space->fault.awaited = NULL;
}

void mm_wake(struct mm_space *space)
{
    if (space->fault.wait != MM_WAIT_NONE) {
        mm_wait_cancel(space);
        mm_port_wake(space->owner);
    }
}

void mm_wake_readers(const struct mm_page *page, bool failed)
{
    MM_EACH_SHARER (entry, page) {
        if (entry->space->fault.awaited == page) {
            entry->space->fault.read_failed = failed;
            mm_wake(entry->space);
        }
    }
}

void mm_wake_waiters(void)
{
    while (!mm_list_empty(&mm.waiters))
        mm_wake(MM_CONTAINER(mm.waiters.next, struct mm_space, fault.link));
}

bool mm_page_is_wired(const struct mm_page *page)
{
    MM_EACH_SHARER (entry, page)
        if (entry->word & (MM_HELD | MM_LOCKED))
            return true;
    return false;
}

void mm_page_unwired(const struct mm_page *page)
{
    struct mm_frame *frame = page->frame;

    if (frame && frame->state == MM_FRAME_WIRED && !mm_page_is_wired(page))
        mm_frame_seat(frame);
}

MM_COLD void mm_hold(struct mm_entry *entry)
{
    struct mm_space *space = entry->space;

    if (entry->word & MM_HELD)
        return;
    /* No instruction needs this many, so the caller's "again" was wrong. */
    if (space->hold_count == MM_MAX_HOLDS)
        mm_holds_release(space);
    entry->word |= MM_HELD;
    space->holds[space->hold_count++] = entry;
}

MM_NOINLINE void mm_holds_release(struct mm_space *space)
{
    while (space->hold_count) {
        struct mm_entry *entry = space->holds[--space->hold_count];
        entry->word &= ~(uintptr_t)MM_HELD;
        mm_page_unwired(entry->page);
    }
    mm_wake_waiters();
}

void mm_progressed(struct mm_space *space)
{
    if (space->hold_count)
        mm_holds_release(space);
}

uint32_t mm_lock_limit(void)
{
    const uint32_t frames = mm.config.frames;

    return mm_min(frames / 2, frames - mm_min(frames, MM_INSTRUCTION_PAGES));
}
