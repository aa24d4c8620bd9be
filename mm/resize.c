/* Growing and shrinking a file under its mappings. */
#include "mm/call.h"
#include "mm/pagein.h"
#include "mm/records/cache.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/populate.h"
#include "mm/records/region.h"
#include "mm/records/wait.h"

static uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* A page that is never written back gets its zeros again whenever it is read, from `source_bytes`. */
static void clear_source_tail(struct mm_file *file, const struct mm_page *page, uint64_t edge)
{
    if (page && page->frame && page->frame->state != MM_FRAME_READING)
        mm_file_clear_tail(page, page->frame, edge);
    if (file->config.in_place)
        mm_file_unmap_in_place(file, (uint32_t)(edge >> MM_PAGE_SHIFT));
}

/* Zeroes the page in which the file ends, or ended, from that byte on. This is the one part that can fail. */
static enum mm_fault_result clear_tail(struct mm_thread *thread, struct mm_file *file, uint64_t edge)
{
    const uint32_t index = (uint32_t)(edge >> MM_PAGE_SHIFT);
    struct mm_page *page = mm_file_find(file, index);

    if (file->config.writes == MM_FILE_WRITE_BACK && (page = mm_file_page(file, index)) == NULL)
        return mm_short_of(thread, MM_SHORT_OF_METADATA);
    if (!page || page->flags & MM_PAGE_READ_ONLY) {
        clear_source_tail(file, page, edge);
        return MM_FAULT_DONE;
    }
    if (!page->frame && !mm_page_is_on_disk(page))
        return MM_FAULT_DONE;

    const enum mm_fault_result result = mm_page_in(thread, page, NULL);
    if (result == MM_FAULT_DONE) {
        mm_file_clear_tail(page, page->frame, edge);
        page->frame->bits |= MM_DIRTY;
    }
    return result;
}

static void cut_off(struct mm_file *file)
{
    MM_EACH (struct mm_region, region, &file->regions) {
        const mm_range_t range = mm_region_range_of(region, file->pages, UINT32_MAX);
        MM_EACH_ENTRY (entry, region->space, range.start.value, mm_range_end(range))
            mm_entry_drop(entry);
    }
    mm_file_drop_pages(file, file->pages, false);
    mm_finish_flushes();
}

static void set_size(struct mm_file *file, uint64_t bytes)
{
    const bool shrinks = bytes < file->config.bytes;

    file->config.bytes = bytes;
    file->pages = mm_pages_for(bytes);
    file->source_bytes = file->config.writes == MM_FILE_WRITE_BACK ? bytes : smaller(file->source_bytes, bytes);
    if (!shrinks)
        return;
    file->in_place_pages = (uint32_t)smaller(file->in_place_pages, bytes >> MM_PAGE_SHIFT);
    cut_off(file);
}

/* A page past the end is dead, and stays only until its device has finished with it. */
static const struct mm_page *page_past_end(const struct mm_file *file)
{
    return mm_file_next(file, file->pages, UINT32_MAX);
}

static enum mm_fault_result change_size(struct mm_thread *thread, struct mm_file *file, uint64_t bytes)
{
    const uint64_t edge = smaller(bytes, file->config.bytes);

    if (edge % MM_PAGE_SIZE && (bytes < file->config.bytes || file->tail_exposed)) {
        const enum mm_fault_result result = clear_tail(thread, file, edge);
        if (result != MM_FAULT_DONE)
            return result;
    }
    set_size(file, bytes);
    return MM_FAULT_DONE;
}

/* For a call that waited for a frame: gets the last page, and leaves the change to the thread itself. */
static enum mm_fault_result fetch_tail(struct mm_thread *thread, const struct mm_file *file)
{
    const uint64_t edge = smaller(thread->call.bytes, file->config.bytes);
    struct mm_page *page = mm_file_find(file, (uint32_t)(edge >> MM_PAGE_SHIFT));

    if (!page || !(edge % MM_PAGE_SIZE) || (!page->frame && !mm_page_is_on_disk(page)))
        return MM_FAULT_DONE;
    const enum mm_fault_result result = mm_page_in(thread, page, NULL);
    if (result == MM_FAULT_DONE)
        mm_hold(thread, page);
    return result;
}

static enum mm_fault_result resize(struct mm_thread *thread)
{
    struct mm_call *call = &thread->call;

    if (mm.serving)
        return fetch_tail(thread, call->file);
    if (!call->progress && !page_past_end(call->file)) {
        const enum mm_fault_result result = change_size(thread, call->file, call->bytes);
        if (result != MM_FAULT_DONE)
            return result;
        call->progress = 1;
        mm_holds_release(thread);
        mm_wake_first_waiter();
    }
    const struct mm_page *dead = page_past_end(call->file);
    return dead ? mm_wait_for_transfer(thread, dead) : MM_FAULT_DONE;
}

enum mm_fault_result mm_file_resize(struct mm_thread *thread, struct mm_file *file, uint64_t bytes)
{
    if (bytes > (uint64_t)MM_MAX_FILE_PAGES << MM_PAGE_SHIFT)
        return MM_FAULT_PAST_END;
    if (file->config.writes == MM_FILE_READ_ONLY)
        return MM_FAULT_FORBIDDEN;
    thread->access = 0;
    thread->call = (struct mm_call){.file = file, .bytes = bytes};
    return mm_call(thread, resize);
}
