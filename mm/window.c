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

static void slide(struct mm_space *space, uintptr_t address)
{
    for (uint32_t index = 0; index < mm.config.window; index++)
        if (space->window[index] == (address | 1))
            return;

    uintptr_t *oldest = &space->window[space->window_next];
    struct mm_entry *leaving = *oldest ? mm_entry_find(space, *oldest) : NULL;
    if (leaving && leaving->page)
        mm_entry_unmap(leaving);
    *oldest = address | 1;
    space->window_next = (space->window_next + 1) % mm.config.window;
}

MM_FLATTEN void mm_window_enter(struct mm_entry *entry, bool write)
{
    slide(entry->space, mm_entry_address(entry).value);
    mm_entry_map(entry, write || !mm.config.on_reference);
    tell_policy(entry->page->frame);
    if (mm.config.on_reference)
        mm.config.on_reference(entry->page->id, write);
}

void mm_reference(struct mm_space *space, mm_addr_t address, uint32_t next_use)
{
    const struct mm_entry *entry = mm_entry_find(space, address.value);
    struct mm_frame *frame = entry && entry->page ? entry->page->frame : NULL;

    /* A timer tick between the touch and this call may have evicted the page again. */
    if (!frame)
        return;
    if (frame->state == MM_FRAME_ARRIVED) {
        mm_arrival_used(frame);
        mm_frame_seat(frame);
    }
    mm.next_use = next_use;
    tell_policy(frame);
}
