#include "mm/window.h"

#include "mm/reclaim/arrivals.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/frame.h"

static void tell_policy(struct mm_frame *frame)
{
    struct mm_policy *policy = &frame->set->policy;

    if (frame->state == MM_FRAME_SEATED && policy->kind->referenced)
        policy->kind->referenced(policy, frame->seat);
}

static void unmap_at(const struct mm_space *space, uintptr_t address)
{
    struct mm_entry *entry = address ? mm_entry_find(space, address) : NULL;

    if (entry && entry->page)
        mm_entry_unmap(entry);
}

static void slide(struct mm_thread *thread, uintptr_t address)
{
    struct mm_space *space = thread->space;
    uintptr_t *place = &space->window[space->window_next];

    for (uint32_t index = 0; index < mm.config.window; index++)
        if (space->window[index] == (address | 1))
            return;
    /* Threads share the window, so this one lets an older instruction of its space finish before it goes on. */
    MM_EACH_THREAD (other, space)
        thread->preempted |= other->hold_count && mm_ticket_is_older(other->ticket, thread->ticket);
    unmap_at(space, space->window_extra);
    space->window_extra = thread->hold_count > mm.config.window ? *place : 0;
    if (!space->window_extra)
        unmap_at(space, *place);
    *place = address | 1;
    if (++space->window_next == mm.config.window)
        space->window_next = 0;
    mm_finish_flushes();
}

void mm_window_report(const struct mm_page *page, bool write)
{
    tell_policy(page->frame);
    if (mm.config.on_reference)
        mm.config.on_reference(page->id, write);
}

MM_FLATTEN void mm_window_enter(struct mm_thread *thread, struct mm_entry *entry)
{
    const bool write = thread->access & MM_ACCESS_WRITE;

    slide(thread, mm_entry_address(entry).value);
    mm_entry_map(entry, write || !mm.config.on_reference);
    mm_window_report(entry->page, write);
}

void mm_reference(struct mm_space *space, mm_addr_t address, uint32_t next_use)
{
    const struct mm_entry *entry = mm_entry_find(space, address.value);
    struct mm_frame *frame = entry && entry->page ? entry->page->frame : NULL;

    /* A timer tick between the touch and this call may have evicted the page again. */
    if (!frame)
        return;
    if (frame->state == MM_FRAME_ARRIVED) {
        mm_arrival_used(frame, space);
        mm_frame_seat(frame);
    }
    mm.next_use = next_use;
    tell_policy(frame);
}
