/* Pins: the frame behind an address or a page of a file, for the kernel or a device to use directly. */
#include "mm/call.h"
#include "mm/fault.h"
#include "mm/pagein.h"
#include "mm/records/cache.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/region.h"
#include "mm/records/wait.h"
#include "mm/window.h"

static enum mm_fault_result pin_page(struct mm_thread *thread, struct mm_page *page)
{
    struct mm_pin *pin = thread->call.pin;

    pin->frame = page->frame->id;
    pin->state = (struct mm_pin_state){
        .page = page, .file = page->file, .thread = thread, .writable = thread->access & MM_ACCESS_WRITE};
    mm_list_append(&mm.pins, &pin->state.link);
    page->wirings++;
    page->frame->bits |= MM_ACCESSED;
    if (page->file)
        page->file->references++;
    return MM_FAULT_DONE;
}

/* A page that is used where it lies is never evicted, so its pin records nothing. */
static enum mm_fault_result pin_in_place(const struct mm_thread *thread, const struct mm_file *file, uint32_t index)
{
    *thread->call.pin = (struct mm_pin){.frame = file->config.in_place(file->config.context, index)};
    return MM_FAULT_DONE;
}

static enum mm_fault_result pin_address(struct mm_thread *thread)
{
    const enum mm_fault_result result = mm_fault_step(thread);

    if (result != MM_FAULT_DONE || mm.serving)
        return result;
    struct mm_page *page = mm_entry_find(thread->space, thread->address)->page;
    if (page)
        return pin_page(thread, page);
    const struct mm_region *region = mm_region_at(thread->space, thread->address);
    return pin_in_place(thread, region->file, mm_region_page(region, thread->address));
}

enum mm_fault_result mm_pin(struct mm_thread *thread, mm_addr_t address, unsigned access, struct mm_pin *pin)
{
    thread->address = address.value & ~(uintptr_t)(MM_PAGE_SIZE - 1);
    thread->access = access & ~(unsigned)MM_ACCESS_AGAIN;
    thread->call.pin = pin;
    return mm_call(thread, pin_address);
}

static enum mm_fault_result pin_file(struct mm_thread *thread)
{
    struct mm_file *file = thread->call.file;
    const uint32_t index = thread->call.index;
    const bool write = thread->access & MM_ACCESS_WRITE;

    if (write && file->config.writes == MM_FILE_READ_ONLY)
        return MM_FAULT_FORBIDDEN;
    if (index >= file->pages)
        return MM_FAULT_PAST_END;
    if (!write && mm_file_is_in_place(file, index))
        return pin_in_place(thread, file, index);
    struct mm_page *page = mm_file_page(file, index);
    if (!page)
        return mm_short_of(thread, MM_SHORT_OF_METADATA);

    const enum mm_fault_result result = mm_page_in(thread, page, NULL);
    if (result != MM_FAULT_DONE)
        return result;
    if (mm.serving) {
        mm_hold(thread, page);
        return MM_FAULT_DONE;
    }
    if (mm.windowed)
        mm_window_report(page, write);
    return pin_page(thread, page);
}

enum mm_fault_result mm_file_pin(struct mm_thread *thread, struct mm_file *file, uint32_t page, unsigned access,
                                 struct mm_pin *pin)
{
    thread->access = access & MM_ACCESS_WRITE;
    thread->call = (struct mm_call){.pin = pin, .file = file, .index = page};
    return mm_call(thread, pin_file);
}

void mm_unpin(struct mm_pin *pin, bool written)
{
    struct mm_page *page = pin->state.page;

    MM_ASSERT(!written || pin->state.writable);
    if (!page)
        return;
    mm_list_remove(&pin->state.link);
    pin->state.page = NULL;
    if (written)
        page->frame->bits |= MM_DIRTY;
    mm_page_unwire(page);
    if (pin->state.file)
        mm_file_drop_reference(pin->state.file);
    mm_settle();
}
