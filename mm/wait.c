/*
 * Faults that wait, and the pages that they hold meanwhile.
 *
 * A held or locked page stays with its policy. Only if the policy chooses it is it set aside, as
 * SPARED, until nothing pins it any more. So no policy needs to know about either.
 */
#include "mm/internal.h"

MM_RARE enum mm_fault_result mm_wait(struct mm_space *space, enum mm_wait reason, const struct mm_page *page)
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

/* Something has changed that may yield a frame. The waiters try again in the order in which they came. */
void mm_wake_waiters(void)
{
    while (!mm_list_empty(&mm.waiters))
        mm_wake(MM_CONTAINER(mm.waiters.next, struct mm_space, fault.link));
}

bool mm_page_is_pinned(const struct mm_page *page)
{
    MM_EACH_SHARER (entry, page)
        if (entry->word & (MM_HELD | MM_LOCKED))
            return true;
    return false;
}

/* One reason to spare the page has gone. */
void mm_page_unpinned(const struct mm_page *page)
{
    struct mm_frame *frame = page->frame;

    if (frame && frame->state == MM_FRAME_SPARED && !mm_page_is_pinned(page))
        mm_frame_seat(frame);
}

MM_RARE void mm_hold(struct mm_entry *entry)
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

MM_APART void mm_holds_release(struct mm_space *space)
{
    while (space->hold_count) {
        struct mm_entry *entry = space->holds[--space->hold_count];
        entry->word &= ~(uintptr_t)MM_HELD;
        mm_page_unpinned(entry->page);
    }
    mm_wake_waiters();
}

void mm_progressed(struct mm_space *space)
{
    if (space->hold_count)
        mm_holds_release(space);
}
