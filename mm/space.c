/* The life of a space. */
#include "mm/reclaim/quota.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/frame.h"
#include "mm/records/metadata.h"
#include "mm/records/page.h"
#include "mm/records/region.h"
#include "mm/records/set.h"

enum { FIRST_SEATS = 64 };

struct mm_space *mm_space_create(struct mm_tables *tables, mm_addr_t top, void *owner)
{
    struct mm_space *space = top.value >= MM_PAGE_SIZE ? mm_alloc(sizeof *space) : NULL;

    if (!space)
        return NULL;
    space->tables = tables;
    space->owner = owner;
    space->top = space->search_top = top.value & ~(uintptr_t)(MM_PAGE_SIZE - 1);
    space->load_tick = mm.ticks;
    if (mm_entries_init(space))
        space->set =
            mm.config.alloc == MM_ALLOC_GLOBAL ? mm.common_set : mm_set_create(mm_min(FIRST_SEATS, mm.config.frames));
    if (!space->set) {
        mm_entries_destroy(space);
        mm_free(space, sizeof *space);
        return NULL;
    }
    mm_list_append(&mm.spaces, &space->link);
    mm_quotas_divide();
    return space;
}

/* Shares the parent's private pages, read-only. The child finds the pages of files through its regions. */
enum mm_status mm_space_fork(struct mm_space *child, struct mm_space *parent)
{
    if (child->regions || child->top != parent->top)
        return MM_INVALID;
    MM_EACH_REGION (region, parent, 0, parent->top) {
        struct mm_region *copy = mm_region_copy(child, region, region->start);
        if (!copy)
            return MM_NO_MEMORY;
        copy->flags &= ~(unsigned)MM_LOCKED;
        mm_region_insert(child, copy);
    }
    mm_regions_merge(child, mm_range(0, child->top >> MM_PAGE_SHIFT));
    MM_EACH_ENTRY (entry, parent, 0, parent->top) {
        if (!entry->page || entry->page->file)
            continue;
        struct mm_entry *copy = mm_entry_make(child, mm_entry_address(entry).value);
        if (!copy)
            return MM_NO_MEMORY;
        copy->word |= entry->word & (MM_REGION_FLAGS & ~MM_LOCKED);
        mm_page_share(entry->page, copy);
        if (entry->word & MM_WRITABLE) {
            mm_entry_unmap(entry);
            mm_entry_map(entry, false);
        }
    }
    child->search_top = parent->search_top;
    child->time = parent->time;
    return MM_OK;
}

void mm_space_clear(struct mm_space *space)
{
    mm_fault_abandon(space);
    const enum mm_status status = mm_unmap(space, mm_range(0, space->top >> MM_PAGE_SHIFT));
    MM_ASSERT(status == MM_OK);
    space->load = MM_LOAD_RUNNING;
    mm_quotas_divide();
}

void mm_space_destroy(struct mm_space *space)
{
    if (mm.config.audit)
        mm_audit();
    mm_space_clear(space);
    mm_entries_destroy(space);
    mm_list_remove(&space->link);
    if (space->set != mm.common_set) {
        mm_frames_leave_set(space->set);
        mm_set_destroy(space->set);
    }
    for (size_t counter = 0; counter < MM_COUNTERS; counter++)
        mm.counters.count[counter] += space->counters.count[counter];
    mm_free(space, sizeof *space);
    mm_quotas_divide();
}

void mm_space_set_blocked(struct mm_space *space, bool blocked)
{
    space->blocked = blocked;
}
