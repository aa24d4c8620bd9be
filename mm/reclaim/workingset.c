#include "mm/reclaim/workingset.h"

#include "mm/records/bits.h"
#include "mm/records/entry.h"

uint32_t mm_working_set(const struct mm_space *space)
{
    return mm_max(space->used_pages, mm_min(space->was_used_pages, space->pages));
}

void mm_working_set_tick(struct mm_space *space)
{
    const bool wanted = !mm.config.replay || mm.config.alloc != MM_ALLOC_GLOBAL;

    if (++space->time % mm.config.params.tau || !wanted)
        return;
    MM_EACH_ENTRY (entry, space, 0, space->top) {
        if (entry->page)
            mm_entry_collect(entry, MM_ACCESSED);
        entry->word = (entry->word & ~(uintptr_t)(MM_USED | MM_WAS_USED)) | (entry->word & MM_USED ? MM_WAS_USED : 0);
    }
    space->was_used_pages = space->used_pages;
    space->used_pages = 0;
}
