/* What an application says about its memory: hints and locks. */
#include "mm/call.h"
#include "mm/mapping.h"
#include "mm/prefetch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/evict.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/frame.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/populate.h"
#include "mm/records/region.h"
#include "mm/records/slot.h"

enum mm_status mm_lock(struct mm_space *space, mm_range_t range, bool locked)
{
    const uintptr_t start = range.start.value, end = mm_range_end(range);
    size_t added = range.pages;

    if (!mm_is_mapped(space, range))
        return MM_UNMAPPED;
    MM_EACH_REGION (region, space, start, end)
        if (region->flags & MM_LOCKED)
            added -= ((region->end < end ? region->end : end) - (region->start > start ? region->start : start)) >>
                     MM_PAGE_SHIFT;
    if (locked && added > mm_lock_limit() - mm.locked_pages)
        return MM_LOCK_LIMIT;
    return mm_change_flags(space, range, MM_LOCKED, locked ? MM_LOCKED : 0);
}

bool mm_is_locked(const struct mm_space *space, mm_addr_t address)
{
    const struct mm_region *region = mm_region_at(space, address.value);

    return region && region->flags & MM_LOCKED;
}

/* Fetches the pages of one region from `start` to `end`. False once `room` or the frames have run out. */
static bool fetch(struct mm_space *space, const struct mm_region *region, uintptr_t start, uintptr_t end,
                  uint32_t *room)
{
    const bool paged_file = region->file && !region->file->config.in_place;

    for (uintptr_t address = start; paged_file && address < end; address += MM_PAGE_SIZE) {
        const struct mm_entry *entry = mm_entry_find(space, address);
        if ((address - start) >> MM_PAGE_SHIFT >= *room || !mm_region_backs(region, address))
            break;
        if ((!entry || !entry->page) && !mm_entry_populate(space, region, address))
            return false;
    }
    MM_EACH_ENTRY (entry, space, start, end)
        if (entry->page && (!(*room)-- || !mm_prefetch(entry)))
            return false;
    return true;
}

static void will_need(struct mm_space *space, uintptr_t start, uintptr_t end)
{
    uint32_t room = space->load == MM_LOAD_RUNNING ? space->set->quota / 2 : 0;

    mm.io.gathering = true;
    MM_EACH_REGION (region, space, start, end)
        if (!fetch(space, region, region->start > start ? region->start : start, region->end < end ? region->end : end,
                   &room))
            break;
    mm.io.gathering = false;
}

/* A cold page is unmapped, so that its next use brings it back to the policy. */
static void deactivate(struct mm_frame *frame)
{
    if ((frame->state != MM_FRAME_SEATED && frame->state != MM_FRAME_ARRIVED) || frame->transfer != MM_IO_NONE)
        return;
    mm_frame_isolate(frame);
    mm_frame_unmap(frame);
    frame->flags &= MM_FRAME_PRECLEANED;
    frame->state = MM_FRAME_COLD;
    mm_list_append(&frame->set->cold, &frame->link);
}

/* A page in use forgets that it was ever written, so evicting it leaves zeros. Any other goes at once. */
static void free_lazily(struct mm_entry *entry)
{
    struct mm_page *page = entry->page;

    if (!page || !page->frame || !mm_entry_owns_page(entry) || !mm_frame_is_in_use(page->frame) ||
        page->frame->transfer != MM_IO_NONE) {
        mm_entry_drop(entry);
        return;
    }
    mm_frame_take_bit(page->frame, MM_DIRTY);
    if (mm_page_has_slot(page))
        mm_slot_release(page);
    if (page->frame->state == MM_FRAME_UNWRITABLE)
        mm_frame_reseat(page->frame);
    deactivate(page->frame);
}

/* DONTNEED, FREE, COLD and PAGEOUT. The last two leave alone what other tasks use. */
static enum mm_status give_up(struct mm_space *space, uintptr_t start, uintptr_t end, enum mm_advice advice)
{
    MM_EACH_REGION (region, space, start, end)
        if (region->flags & MM_LOCKED || (advice == MM_ADVISE_FREE && region->file))
            return MM_INVALID;
    if (space->thread.wait == MM_WAIT_NONE)
        mm_holds_release(&space->thread);
    mm_arrivals_scan(space);
    MM_EACH_ENTRY (entry, space, start, end) {
        const struct mm_page *page = entry->page;
        if (advice == MM_ADVISE_DONTNEED)
            mm_entry_drop(entry);
        else if (advice == MM_ADVISE_FREE)
            free_lazily(entry);
        else if (!page || !page->frame || page->sharers->next_sharer)
            continue;
        else if (advice == MM_ADVISE_COLD)
            deactivate(page->frame);
        else
            mm_evict_chosen(page->frame, true);
    }
    return MM_OK;
}

/* As on Linux, a range with holes is advised where it is mapped, and then reported. */
enum mm_status mm_advise(struct mm_space *space, mm_range_t range, enum mm_advice advice)
{
    enum mm_status status = MM_OK;

    if (!mm_range_fits(space, range))
        return MM_INVALID;
    switch (advice) {
    case MM_ADVISE_NORMAL:
        return mm_change_flags(space, range, MM_RANDOM | MM_SEQUENTIAL, 0);
    case MM_ADVISE_RANDOM:
        return mm_change_flags(space, range, MM_RANDOM | MM_SEQUENTIAL, MM_RANDOM);
    case MM_ADVISE_SEQUENTIAL:
        return mm_change_flags(space, range, MM_RANDOM | MM_SEQUENTIAL, MM_SEQUENTIAL);
    case MM_ADVISE_DONTFORK:
        return mm_change_flags(space, range, MM_NO_FORK, MM_NO_FORK);
    case MM_ADVISE_DOFORK:
        return mm_change_flags(space, range, MM_NO_FORK, 0);
    case MM_ADVISE_WILLNEED:
        will_need(space, range.start.value, mm_range_end(range));
        break;
    case MM_ADVISE_DONTNEED:
    case MM_ADVISE_FREE:
    case MM_ADVISE_COLD:
    case MM_ADVISE_PAGEOUT:
        status = give_up(space, range.start.value, mm_range_end(range), advice);
        break;
    default:
        return MM_INVALID;
    }
    mm_settle();
    return status == MM_OK && !mm_is_mapped(space, range) ? MM_UNMAPPED : status;
}
