#include "mm/records/populate.h"

#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/page.h"
#include "mm/records/region.h"

struct mm_entry *mm_entry_populate(struct mm_space *space, const struct mm_region *region, uintptr_t address)
{
    struct mm_entry *entry = mm_entry_make(space, address);
    if (!entry)
        return NULL;
    struct mm_page *page =
        region->file ? mm_file_page(region->file, mm_region_page(region, address)) : mm_page_create();
    if (!page)
        return NULL;

    if (entry->word & MM_MAPPED)
        mm_port_unmap(space->tables, mm_addr(address)); /* a file's page, in place */
    entry->word = address | region->flags;
    mm_page_share(page, entry);
    return entry;
}
