#include "mm/mapping.h"

#include "mm/call.h"
#include "mm/records/bits.h"
#include "mm/records/cache.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/region.h"

bool mm_range_fits(const struct mm_space *space, mm_range_t range)
{
    return range.start.value % MM_PAGE_SIZE == 0 && range.start.value < space->top && range.pages &&
           range.pages <= (space->top - range.start.value) >> MM_PAGE_SHIFT;
}

bool mm_is_free(const struct mm_space *space, mm_range_t range)
{
    const struct mm_region *region = mm_region_from(space, range.start.value);

    return mm_range_fits(space, range) && (!region || region->start >= mm_range_end(range));
}

bool mm_is_mapped(const struct mm_space *space, mm_range_t range)
{
    uintptr_t covered = range.start.value;

    if (!mm_range_fits(space, range))
        return false;
    MM_EACH_REGION (region, space, covered, mm_range_end(range)) {
        if (region->start > covered)
            return false;
        covered = region->end;
    }
    return covered >= mm_range_end(range);
}

static bool find_below(const struct mm_space *space, uintptr_t floor, uintptr_t ceiling, size_t pages, mm_addr_t *start)
{
    while (ceiling > floor) {
        const struct mm_region *region = mm_region_below(space, ceiling);
        const uintptr_t bottom = region && region->end > floor ? region->end : floor;
        if (bottom < ceiling && (ceiling - bottom) >> MM_PAGE_SHIFT >= pages) {
            *start = mm_addr(ceiling - ((uintptr_t)pages << MM_PAGE_SHIFT));
            return true;
        }
        ceiling = region ? region->start : floor;
    }
    return false;
}

/* Goes on below the last answer, so that thousands of mappings in a row take no search. */
enum mm_status mm_find_free(struct mm_space *space, mm_range_t bounds, size_t pages, mm_addr_t *start)
{
    if (!pages || !mm_range_fits(space, bounds))
        return MM_INVALID;
    const uintptr_t floor = bounds.start.value, ceiling = mm_range_end(bounds);
    if (!(space->search_top < ceiling && find_below(space, floor, space->search_top, pages, start)) &&
        !find_below(space, floor, ceiling, pages, start))
        return MM_NO_MEMORY;
    space->search_top = start->value;
    return MM_OK;
}

static uint32_t locked_pages_of(const struct mm_region *region)
{
    return region->flags & MM_LOCKED ? (uint32_t)((region->end - region->start) >> MM_PAGE_SHIFT) : 0;
}

/* Empties a range at whose ends the regions are split. Its leaves stay. */
static void clear(struct mm_space *space, mm_range_t range)
{
    const uintptr_t end = mm_range_end(range);

    if (space->thread.wait == MM_WAIT_NONE)
        mm_holds_release(&space->thread);
    MM_EACH_ENTRY (entry, space, range.start.value, end)
        mm_entry_drop(entry);
    for (struct mm_region *region = NULL; (region = mm_region_from(space, range.start.value)) && region->start < end;) {
        mm.locked_pages -= locked_pages_of(region);
        if (region->end > space->search_top)
            space->search_top = region->end;
        mm_region_delete(space, region);
    }
}

static void note_flags(const struct mm_region *region)
{
    mm.locked_pages += locked_pages_of(region);
    if (region->file && (region->flags & (MM_WRITE | MM_SHARED)) == (MM_WRITE | MM_SHARED))
        region->file->tail_exposed = true;
}

static void place(struct mm_space *space, struct mm_region *region, mm_range_t range)
{
    region->start = range.start.value;
    region->end = mm_range_end(range);
    note_flags(region);
    mm_region_insert(space, region);
    mm_regions_merge(space, range);
    mm_settle();
}

enum mm_status mm_unmap(struct mm_space *space, mm_range_t range)
{
    if (!mm_range_fits(space, range))
        return MM_INVALID;
    if (!mm_regions_split(space, range))
        return MM_NO_MEMORY;
    clear(space, range);
    mm_entries_trim(space, range);
    mm_settle();
    return MM_OK;
}

/* The MMU cannot allow writes or execution alone. */
static unsigned with_read(unsigned flags)
{
    return flags & (MM_WRITE | MM_EXECUTE) ? flags | MM_READ : flags;
}

static bool is_denied(unsigned flags, const struct mm_file *file)
{
    return flags & MM_WRITE &&
           (flags & MM_NEVER_WRITE || (flags & MM_SHARED && file && file->config.writes == MM_FILE_READ_ONLY));
}

enum mm_status mm_map(struct mm_space *space, mm_range_t range, unsigned flags, struct mm_file *file, uint32_t offset)
{
    if (!mm_range_fits(space, range) || flags & ~(unsigned)(MM_PERMISSIONS | MM_SHARED | MM_NEVER_WRITE))
        return MM_INVALID;
    if (is_denied(flags, file))
        return MM_DENIED;

    struct mm_file *memory = NULL;
    if (flags & MM_SHARED && !file) {
        memory = mm_file_make(
            &(struct mm_file_config){.bytes = (uint64_t)range.pages << MM_PAGE_SHIFT, .writes = MM_FILE_WRITE_TO_SWAP});
        if (!memory)
            return MM_NO_MEMORY;
    }
    const struct mm_region model = {
        .flags = with_read(flags), .file = file ? file : memory, .offset = file ? offset : 0};
    struct mm_region *region = mm_regions_split(space, range) ? mm_region_copy(space, &model, 0) : NULL;
    if (memory)
        mm_file_drop_reference(memory);
    if (!region) {
        mm_regions_merge(space, range);
        return MM_NO_MEMORY;
    }
    clear(space, range);
    place(space, region, range);
    return MM_OK;
}

static void change_entry(struct mm_entry *entry, unsigned mask, unsigned flags)
{
    const uintptr_t changed = (entry->word ^ flags) & mask;
    const bool remap = entry->word & MM_MAPPED && changed & MM_PERMISSIONS;

    entry->word ^= changed;
    if (remap)
        mm_entry_unmap(entry);
    if (!entry->page)
        return;
    if (remap && flags & MM_READ && !mm.windowed)
        mm_entry_map(entry, true);
    if (changed & flags & MM_LOCKED)
        entry->page->wirings++;
    else if (changed & MM_LOCKED)
        mm_page_unwire(entry->page);
}

enum mm_status mm_change_flags(struct mm_space *space, mm_range_t range, unsigned mask, unsigned flags)
{
    if (!mm_is_mapped(space, range))
        return MM_UNMAPPED;
    if (!mm_regions_split(space, range))
        return MM_NO_MEMORY;
    MM_EACH_REGION (region, space, range.start.value, mm_range_end(range)) {
        mm.locked_pages -= locked_pages_of(region);
        region->flags = (region->flags & ~mask) | flags;
        note_flags(region);
    }
    MM_EACH_ENTRY (entry, space, range.start.value, mm_range_end(range))
        change_entry(entry, mask & MM_REGION_FLAGS, flags & MM_REGION_FLAGS);
    mm_regions_merge(space, range);
    mm_settle();
    return MM_OK;
}

enum mm_status mm_protect(struct mm_space *space, mm_range_t range, unsigned flags)
{
    if (!mm_range_fits(space, range) || flags & ~(unsigned)MM_PERMISSIONS)
        return MM_INVALID;
    MM_EACH_REGION (region, space, range.start.value, mm_range_end(range))
        if (is_denied(flags | (region->flags & (MM_SHARED | MM_NEVER_WRITE)), region->file))
            return MM_DENIED;
    return mm_change_flags(space, range, MM_PERMISSIONS, with_read(flags));
}

static uintptr_t destination(const struct mm_entry *entry, mm_range_t from, mm_range_t to)
{
    return mm_entry_address(entry).value - from.start.value + to.start.value;
}

static enum mm_status move(struct mm_space *space, mm_range_t from, mm_range_t to)
{
    const uintptr_t start = from.start.value, end = mm_range_end(from);
    bool ready = true;

    MM_EACH_ENTRY (entry, space, start, end)
        ready = ready && mm_entry_make(space, destination(entry, from, to));
    ready = ready && mm_regions_split(space, from) && mm_regions_split(space, to);
    struct mm_region *region = ready ? mm_region_copy(space, mm_region_at(space, start), start) : NULL;
    if (!region) {
        mm_regions_merge(space, from);
        mm_regions_merge(space, to);
        mm_entries_trim(space, to);
        return MM_NO_MEMORY;
    }

    clear(space, to);
    MM_EACH_ENTRY (entry, space, start, end) {
        struct mm_entry *moved = mm_entry_find(space, destination(entry, from, to));
        if (entry->page) {
            moved->word |= entry->word & (MM_REGION_FLAGS | MM_WAS_USED);
            mm_page_share(entry->page, moved);
        } else if (entry->word & MM_DROPPED_ZERO) {
            moved->word |= entry->word & (MM_PAGE_SIZE - 1);
            moved->dropped_id = entry->dropped_id;
            entry->word = mm_entry_address(entry).value;
        }
    }
    clear(space, from);
    place(space, region, to);
    mm_entries_trim(space, from);
    return MM_OK;
}

enum mm_status mm_remap(struct mm_space *space, mm_range_t from, mm_range_t to)
{
    if (!mm_range_fits(space, from) || !mm_range_fits(space, to) || to.pages < from.pages)
        return MM_INVALID;
    struct mm_region *region = mm_region_at(space, from.start.value);
    if (!region || region->end < mm_range_end(from))
        return MM_UNMAPPED;
    const mm_range_t added = mm_range(mm_range_end(from), to.pages - from.pages);
    if (region->flags & MM_LOCKED && added.pages > mm_lock_limit() - mm.locked_pages)
        return MM_LOCK_LIMIT;

    if (to.start.value != from.start.value) {
        const bool overlap = to.start.value < mm_range_end(from) && from.start.value < mm_range_end(to);
        return overlap ? MM_INVALID : move(space, from, to);
    }
    if (!added.pages)
        return MM_OK;
    if (!mm_is_free(space, added))
        return MM_NO_MEMORY;
    region->end = mm_range_end(to);
    mm.locked_pages += region->flags & MM_LOCKED ? (uint32_t)added.pages : 0;
    mm_regions_merge(space, to);
    return MM_OK;
}
