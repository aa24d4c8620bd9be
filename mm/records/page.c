#include "mm/records/page.h"

#include "mm/records/bits.h"
#include "mm/records/file.h"
#include "mm/records/frame.h"
#include "mm/records/metadata.h"
#include "mm/records/slot.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"

static struct mm_page *new_record(void)
{
    struct mm_page *page = mm_alloc(sizeof *page);

    if (page) {
        page->slot.number = MM_NO_SLOT;
        mm.page_count++;
    }
    return page;
}

static void free_record(struct mm_page *page)
{
    mm.page_count--;
    mm_free(page, sizeof *page);
}

static void report_free(mm_page_id_t id)
{
    mm.pages_freed++;
    if (mm.config.on_free)
        mm.config.on_free(id);
}

struct mm_page *mm_page_create(void)
{
    struct mm_page *page = new_record();

    if (!page)
        return NULL;
    if (++mm.last_page_id == 0)
        mm.last_page_id = 1;
    page->id = mm.last_page_id;
    return page;
}

MM_NOINLINE void mm_page_destroy(struct mm_page *page, bool save)
{
    struct mm_frame *frame = page->frame;

    page->flags |= MM_PAGE_DEAD;
    mm.dead_committed += mm_page_is_committed(page);
    report_free(page->id);
    if (frame) {
        save = save && !mm_page_is_anonymous(page) && frame->state != MM_FRAME_READING;
        mm_wake_page_waiters(frame, MM_FAULT_DONE);
        mm_frame_isolate(frame);
        frame->state = MM_FRAME_ORPHAN;
        if (!save)
            mm_io_cancel(frame);
        else if (frame->bits & MM_DIRTY)
            mm_io_queue_write(frame);
    }
    mm_page_reap(page);
}

void mm_page_reap(struct mm_page *page)
{
    struct mm_frame *frame = page->frame;
    const bool busy = frame && frame->transfer != MM_IO_NONE;

    /* A request to a file's device needs the file. One to swap needs only the slot. */
    if (page->file && !(busy && page->flags & MM_PAGE_ON_DEVICE))
        mm_file_remove(page);
    if (busy || page->wirings)
        return;
    mm.dead_committed -= mm_page_is_committed(page);
    if (frame)
        mm_frame_free(frame);
    if (mm_page_has_slot(page)) {
        mm_slot_release(page);
        mm.committed--;
    }
    mm_page_free_snapshot(page);
    free_record(page);
}

static bool is_resident(const struct mm_page *page)
{
    return page->frame && !mm_frame_is_evicted(page->frame);
}

void mm_page_share(struct mm_page *page, struct mm_entry *entry)
{
    entry->page = page;
    entry->next_sharer = page->sharers;
    entry->link_to_it = &page->sharers;
    if (page->sharers)
        page->sharers->link_to_it = &entry->next_sharer;
    page->sharers = entry;
    page->wirings += !!(entry->word & MM_LOCKED);
    entry->space->pages++;
    entry->space->resident += is_resident(page);
}

void mm_entry_drop(struct mm_entry *entry)
{
    struct mm_page *page = entry->page;
    struct mm_space *space = entry->space;

    mm_entry_unmap(entry);
    const uintptr_t flags = entry->word;
    entry->word = mm_entry_address(entry).value;
    space->used_pages -= !!(flags & MM_USED);
    if (flags & MM_DROPPED_ZERO) {
        space->pages--;
        report_free(entry->dropped_id);
    }
    if (!page)
        return;

    if (page->wirings)
        MM_EACH_THREAD (thread, space)
            thread->stale_holds = true;
    *entry->link_to_it = entry->next_sharer;
    if (entry->next_sharer)
        entry->next_sharer->link_to_it = entry->link_to_it;
    entry->page = NULL;
    space->pages--;
    space->resident -= is_resident(page);
    if (flags & MM_LOCKED)
        mm_page_unwire(page);
    if (!page->sharers && !page->file)
        mm_page_destroy(page, false);
}

void mm_page_unwire(struct mm_page *page)
{
    if (--page->wirings)
        return;
    if (page->flags & MM_PAGE_DEAD)
        mm_page_reap(page);
    else if (page->frame && page->frame->state == MM_FRAME_WIRED)
        mm_frame_seat(page->frame);
}

static MM_NOINLINE void shrink(struct mm_page *page)
{
    struct mm_entry *entry = page->sharers;

    if (page->file || entry->next_sharer || page->wirings)
        return;
    entry->page = NULL;
    entry->dropped_id = page->id;
    entry->word |= MM_DROPPED_ZERO;
    free_record(page);
}

void mm_page_shrink_if_zero(struct mm_page *page)
{
    if (!mm_page_has_slot(page))
        shrink(page);
}

bool mm_entry_restore(struct mm_entry *entry)
{
    struct mm_page *page = new_record();

    if (!page)
        return false;
    page->id = entry->dropped_id;
    page->was_evicted = true;
    entry->word &= ~(uintptr_t)MM_DROPPED_ZERO;
    entry->space->pages--;
    mm_page_share(page, entry);
    return true;
}

static MM_NOINLINE void fill_from_file(const struct mm_page *page, const struct mm_frame *frame)
{
    const struct mm_file *file = page->file;

    file->config.read(file->config.context, page->index, frame->id);
    mm_file_clear_tail(page, frame, file->source_bytes);
}

void mm_page_fill(const struct mm_page *page, const struct mm_frame *frame, struct mm_counters *counters)
{
    if (!mm_page_is_anonymous(page)) {
        fill_from_file(page, frame);
        MM_COUNT(counters, pgfilein);
        return;
    }
    void *bytes = mm_port_frame_bytes(frame->id);
    if (bytes && page->flags & MM_PAGE_SNAPSHOT)
        __builtin_memcpy(bytes, page->snapshot, MM_PAGE_SIZE);
    else if (bytes)
        __builtin_memset(bytes, 0, MM_PAGE_SIZE);
}

MM_COLD struct mm_page *mm_page_snapshot(const struct mm_page *page)
{
    const void *bytes = mm_port_frame_bytes(page->frame->id);
    void *snapshot = mm_alloc(MM_PAGE_SIZE);
    struct mm_page *copy = snapshot ? mm_page_create() : NULL;

    if (!copy) {
        mm_free(snapshot, MM_PAGE_SIZE);
        return NULL;
    }
    if (bytes)
        __builtin_memcpy(snapshot, bytes, MM_PAGE_SIZE);
    copy->snapshot = snapshot;
    copy->flags = MM_PAGE_SNAPSHOT;
    return copy;
}

void mm_page_free_snapshot(struct mm_page *page)
{
    if (page->flags & MM_PAGE_SNAPSHOT) {
        mm_free(page->snapshot, MM_PAGE_SIZE);
        page->flags &= (uint8_t)~MM_PAGE_SNAPSHOT;
    }
}
