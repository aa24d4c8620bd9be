#include "mm/records/populate.h"

#include "mm/records/bits.h"
#include "mm/records/cache.h"
#include "mm/records/entry.h"
#include "mm/records/page.h"
#include "mm/records/region.h"

struct mm_entry *mm_entry_populate(struct mm_space *space, const struct mm_region *region, uintptr_t address)
{
    struct mm_entry *entry = mm_entry_make(space, address);
    if (!entry)
        return NULL;
    if (entry->word & MM_DROPPED_ZERO)
        return mm_entry_restore(entry) ? entry : NULL;
    struct mm_page *page =
        region->file ? mm_file_page(region->file, mm_region_page(region, address)) : mm_page_create();
    if (!page)
        return NULL;

    if (entry->word & MM_MAPPED) {
        mm_port_unmap(space->tables, mm_addr(address)); /* a file's page, in place */
        mm_finish_flushes();
    }
    entry->word = address | (region->flags & MM_REGION_FLAGS);
    mm_page_share(page, entry);
    return entry;
}

MM_COLD bool mm_entry_map_in_place(struct mm_space *space, const struct mm_region *region, uintptr_t address)
{
    const struct mm_file_config *file = &region->file->config;
    struct mm_entry *entry = mm_entry_make(space, address);

    if (!entry)
        return false;
    mm_entry_unmap(entry);
    entry->word = address | (region->flags & MM_REGION_FLAGS);
    mm_entry_map_frame(entry, file->in_place(file->context, mm_region_page(region, address)), false);
    return true;
}

MM_COLD void mm_file_unmap_in_place(const struct mm_file *file, uint32_t index)
{
    MM_EACH (struct mm_region, region, &file->regions) {
        const mm_range_t range = mm_region_range_of(region, index, index + 1);
        struct mm_entry *entry = range.pages ? mm_entry_find(region->space, range.start.value) : NULL;
        if (entry && !entry->page)
            mm_entry_unmap(entry);
    }
    mm_finish_flushes();
}
