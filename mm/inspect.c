/* Looking into the pager without changing it. */
#include "mm/reclaim/workingset.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/region.h"
#include "mm/records/wait.h"

const struct mm_counters *mm_space_counters(const struct mm_space *space)
{
    return &space->counters;
}

void mm_total_counters(struct mm_counters *total)
{
    *total = mm.counters;
    MM_EACH_SPACE (space)
        for (size_t counter = 0; counter < MM_COUNTERS; counter++)
            total->count[counter] += space->counters.count[counter];
}

struct mm_space_usage mm_space_usage(const struct mm_space *space)
{
    struct mm_space_usage usage = {
        .pages = space->pages,
        .working_set = mm_working_set(space),
        .quota = space->set->quota,
        .suspended = space->load != MM_LOAD_RUNNING,
    };

    MM_EACH_ENTRY (entry, space, 0, space->top)
        usage.resident += entry->page && entry->page->frame && !mm_frame_is_evicted(entry->page->frame);
    return usage;
}

struct mm_usage mm_usage(void)
{
    struct mm_usage usage = {
        .slots_used = mm.swap.slots - mm.swap.free - mm.swap.retired,
        .transfers = mm.io.pages,
        .capacity = mm.capacity,
        .lock_limit = mm_lock_limit(),
        .frame_metadata = mm.frame_metadata,
        .other_metadata = mm.other_metadata,
        .peak_other_metadata = mm.other_metadata > mm.peak_other_metadata ? mm.other_metadata : mm.peak_other_metadata,
    };

    for (const struct mm_frame *frame = mm.frames; frame < mm.frames + mm.config.frames; frame++) {
        usage.frames_used += frame->state != MM_FRAME_FREE;
        usage.file_frames += frame->page && !mm_page_is_anonymous(frame->page);
    }
    return usage;
}

bool mm_is_resident(const struct mm_space *space, mm_addr_t address)
{
    const struct mm_entry *entry = mm_entry_find(space, address.value);
    const struct mm_page *page = entry ? entry->page : NULL;

    if (!page) {
        const struct mm_region *region = mm_region_at(space, address.value);
        if (!region || !region->file || !mm_region_backs(region, address.value))
            return false;
        if (region->file->source.in_place)
            return true;
        page = region->file->pages[mm_region_page(region, address.value)];
    }
    return page && page->frame && page->frame->state != MM_FRAME_READING;
}

bool mm_inspect_seat(const struct mm_space *space, mm_seat_t seat, struct mm_seat_view *view)
{
    const struct mm_policy *policy = &space->set->policy;
    const struct mm_frame *frame = seat < policy->seats ? space->set->seats[seat] : NULL;

    if (!frame)
        return false;
    *view = (struct mm_seat_view){
        .address = frame->page->sharers ? mm_entry_address(frame->page->sharers) : mm_addr(0),
        .accessed = mm_frame_test(frame, MM_ACCESSED),
        .dirty = mm_frame_test(frame, MM_DIRTY),
        .at_hand = policy->kind->hand && policy->kind->hand(policy) == seat,
    };
    if (policy->kind->describe)
        policy->kind->describe(policy, seat, view->note);
    return true;
}
