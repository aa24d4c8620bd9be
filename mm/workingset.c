/*
 * The size of each task's working set, whatever the policy.
 *
 * A task's virtual time is cut into windows of tau ticks. An entry is marked whenever a fault or an
 * accessed bit shows that it was referenced, and the end of a window collects the remaining bits.
 */
#include "mm/internal.h"

/* The pages of the last whole window, or of the current one once it has more. */
uint32_t mm_working_set(const struct mm_space *space)
{
    return mm_max(space->used_pages, mm_min(space->was_used_pages, space->pages));
}

/* The space was running at this tick. */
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
