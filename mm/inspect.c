/* Looking into the pager without changing it. */
#include "mm/reclaim/workingset.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/hold.h"
#include "mm/records/region.h"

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
    return (struct mm_space_usage){
        .pages = space->pages,
        .resident = space->resident,
        .working_set = mm_working_set(space),
        .quota = space->set->quota,
        .suspended = space->load != MM_LOAD_RUNNING,
        .peak_resident = mm_max(space->peak_resident, space->resident),
        .seats = space->set->policy.seats,
    };
}

/* Whether a file ends with this region's space, and this is the first of its regions. */
static bool stands_for_own_file(const struct mm_region *region)
{
    size_t regions = 0;

    if (!region->file || region->file->regions.next != &region->link)
        return false;
    MM_EACH (struct mm_region, other, &region->file->regions) {
        if (other->space != region->space)
            return false;
        regions++;
    }
    return regions == region->file->references;
}

static size_t worth_of(const struct mm_page *page, enum mm_shortage shortage)
{
    if (shortage == MM_SHORT_OF_METADATA)
        return sizeof *page + (page->flags & MM_PAGE_SNAPSHOT ? MM_PAGE_SIZE : 0);
    return mm_page_is_committed(page);
}

size_t mm_space_would_free(const struct mm_space *space, enum mm_shortage shortage)
{
    size_t sum = 0;

    if (shortage == MM_SHORT_OF_METADATA)
        sum = (size_t)space->leaf_count * MM_LEAF_ENTRIES * sizeof(struct mm_entry) +
              space->region_count * sizeof(struct mm_region);
    MM_EACH_ENTRY (entry, space, 0, space->top)
        if (entry->page && !entry->page->file && !entry->page->sharers->next_sharer)
            sum += worth_of(entry->page, shortage);
    MM_EACH_REGION (region, space, 0, space->top)
        if (stands_for_own_file(region))
            MM_EACH_FILE_PAGE (page, region->file, 0, region->file->pages)
                sum += worth_of(page, shortage);
    return sum;
}

bool mm_find_mapping(const struct mm_space *space, mm_addr_t address, struct mm_mapping *mapping)
{
    const struct mm_region *region = mm_region_from(space, address.value);

    if (!region)
        return false;
    *mapping = (struct mm_mapping){
        .range = mm_range(region->start, (region->end - region->start) >> MM_PAGE_SHIFT),
        .flags = region->flags & (MM_PERMISSIONS | MM_SHARED | MM_NEVER_WRITE),
        .locked = region->flags & MM_LOCKED,
        .file = region->file,
        .context = region->file ? region->file->config.context : NULL,
        .offset = region->offset,
    };
    return true;
}

struct mm_usage mm_usage(void)
{
    return (struct mm_usage){
        .frames_used = mm.frames_used,
        .file_frames = mm.file_frames,
        .slots_used = mm.swap.slots - mm.swap.free - mm.swap.retired,
        .transfers = mm.io.pages,
        .capacity = mm.capacity,
        .lock_limit = mm_lock_limit(),
        .frame_metadata = mm.frame_metadata,
        .other_metadata = mm.other_metadata,
        .peak_other_metadata = mm.other_metadata > mm.peak_other_metadata ? mm.other_metadata : mm.peak_other_metadata,
        .committed = mm.committed - mm.dead_committed,
    };
}

bool mm_is_resident(const struct mm_space *space, mm_addr_t address)
{
    const struct mm_entry *entry = mm_entry_find(space, address.value);
    const struct mm_page *page = entry ? entry->page : NULL;

    if (!page) {
        const struct mm_region *region = mm_region_at(space, address.value);
        if (!region || !region->file || !mm_region_backs(region, address.value))
            return false;
        if (mm_file_is_in_place(region->file, mm_region_page(region, address.value)))
            return true;
        page = mm_file_find(region->file, mm_region_page(region, address.value));
    }
    return page && page->frame && page->frame->state != MM_FRAME_READING;
}

bool mm_inspect_seat(const struct mm_space *space, mm_seat_t seat, struct mm_seat_view *view)
{
    const struct mm_set *set = space ? space->set : mm.common_set;
    const struct mm_policy *policy = &set->policy;
    const struct mm_frame *frame = seat < policy->seats ? set->seats[seat] : NULL;
    const bool at_hand = policy->kind->hand && policy->kind->hand(policy) == seat;

    *view = (struct mm_seat_view){.at_hand = at_hand};
    if (!frame)
        return false;
    *view = (struct mm_seat_view){
        .address = frame->page->sharers ? mm_entry_address(frame->page->sharers) : mm_addr(0),
        .accessed = mm_frame_test(frame, MM_ACCESSED),
        .dirty = mm_frame_test(frame, MM_DIRTY),
        .at_hand = at_hand,
        .frame = frame->id,
        .owner = frame->page->sharers ? frame->page->sharers->space->thread.owner : NULL,
    };
    if (policy->kind->describe)
        policy->kind->describe(policy, seat, view->note);
    return true;
}
