#include "mm/records/page.h"

#include "mm/records/bits.h"
#include "mm/records/frame.h"
#include "mm/records/metadata.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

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

MM_NOINLINE void mm_page_destroy(struct mm_page *page)
{
    struct mm_frame *frame = page->frame;

    if (frame) {
        mm_io_cancel(frame);
        mm_frame_isolate(frame);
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
        mm_page_unwired(page);
}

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
