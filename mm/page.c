/* The life of a page: made at the first touch, shared by entries, destroyed with the last of them or its file. */
#include "mm/internal.h"

struct mm_page *mm_page_create(void)
{
    struct mm_page *page = mm_alloc(sizeof *page);

    if (!page)
        return NULL;
    page->slot.number = MM_NO_SLOT;
    if (++mm.last_page_id == 0)
        mm.last_page_id = 1;
    page->id = mm.last_page_id;
    mm.page_count++;
    return page;
}

/* For a page with no sharers and no file. If the store has it, the end of that transfer calls this again. */
MM_APART void mm_page_destroy(struct mm_page *page)
{
    struct mm_frame *frame = page->frame;

    if (frame) {
        mm_io_cancel(frame);
        mm_frame_loosen(frame);
        if (frame->transfer == MM_IO_WITH_STORE) {
            frame->state = MM_FRAME_ORPHAN;
            return;
        }
        mm_frame_free(frame);
    }
    if (mm_page_has_slot(page)) {
        mm_slot_release(page);
        mm.committed--;
    }
    if (mm.config.on_free)
        mm.config.on_free(page->id);
    mm.page_count--;
    mm_free(page, sizeof *page);
}

void mm_page_share(struct mm_page *page, struct mm_entry *entry)
{
    entry->page = page;
    entry->next_sharer = page->sharers;
    page->sharers = entry;
    entry->space->pages++;
}

/* Takes an entry out of use. */
void mm_entry_drop(struct mm_entry *entry)
{
    struct mm_page *page = entry->page;

    mm_entry_unmap(entry);
    if (entry->word & MM_USED)
        entry->space->used_pages--;
    entry->word = mm_entry_address(entry).value;
    if (!page)
        return;

    struct mm_entry **place = &page->sharers;
    while (*place != entry)
        place = &(*place)->next_sharer;
    *place = entry->next_sharer;
    entry->page = NULL;
    entry->space->pages--;
    if (!page->sharers && !page->file)
        mm_page_destroy(page);
    else
        mm_page_unpinned(page);
}

/* Gives an address that has no page yet the page that its region calls for. NULL when metadata is short. */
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

/* Puts into a frame the contents of a page that has no slot. */
void mm_page_fill(const struct mm_page *page, const struct mm_frame *frame, struct mm_counters *counters)
{
    if (!mm_page_is_anonymous(page)) {
        page->file->source.read(page->file->source.context, page->index, frame->id);
        MM_COUNT(counters, pgfilein);
        return;
    }
    void *bytes = mm_port_frame_bytes(frame->id);
    if (bytes)
        __builtin_memset(bytes, 0, MM_PAGE_SIZE);
}
