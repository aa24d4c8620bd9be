/*
 * The page fault.
 *
 *   the address ...                                   cause     what it takes
 *   is in no region, or the access is forbidden       invalid   the kernel ends the task
 *   is written, and its page is a file's or shared    cow       a frame, and a copy
 *   has a page with no frame, but a slot              swap      a frame, and a read
 *   ... with neither, in a file                       file      a frame, and a read or a copy from the file
 *   ... with neither, anonymous                       zero      a frame, and zeros
 *   has a page that is being read                     inflight  a wait
 *   has a page that was evicted, and is still there   pool      a seat
 *   has a page that is in use                         minor     only the mapping
 *
 * A fault that has to wait returns, and starts again from the top when it is resumed. It is counted
 * once, under the cause that it had at first.
 */
#include "mm/fault.h"

#include "mm/call.h"
#include "mm/cow.h"
#include "mm/pagein.h"
#include "mm/reclaim/supply.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/hold.h"
#include "mm/records/populate.h"
#include "mm/records/region.h"
#include "mm/records/wait.h"
#include "mm/window.h"

static bool is_write(const struct mm_thread *thread)
{
    return thread->access & MM_ACCESS_WRITE;
}

static bool allows(const struct mm_thread *thread, uintptr_t flags)
{
    return flags & (is_write(thread) ? MM_WRITE : thread->access & MM_ACCESS_EXECUTE ? MM_EXECUTE : MM_READ);
}

static void count(struct mm_thread *thread, enum mm_cause cause, const struct mm_page *page)
{
    struct mm_space *space = thread->space;

    thread->cause = cause;
    MM_COUNT(&space->counters, pgfault);
    space->counters.count[MM_COUNT_pgfault_zero + (unsigned)cause]++;
    if (mm.parts.quotas && cause < MM_CAUSE_MINOR)
        mm.parts.quotas->fault(space);
    if (!page || page->frame)
        return;
    if (mm_page_has_slot(page) || !mm_page_is_anonymous(page))
        MM_COUNT(&space->counters, pgmajfault);
    if (page->was_evicted)
        MM_COUNT(&space->counters, workingset_refault);
}

static enum mm_cause classify(const struct mm_thread *thread, const struct mm_entry *entry)
{
    const struct mm_page *page = entry->page;

    if (is_write(thread) && !(entry->word & MM_SHARED) && !mm_entry_owns_page(entry))
        return MM_CAUSE_COW;
    if (!page->frame)
        return mm_page_has_slot(page) ? MM_CAUSE_SWAP : mm_page_is_anonymous(page) ? MM_CAUSE_ZERO : MM_CAUSE_FILE;
    if (page->frame->state == MM_FRAME_READING)
        return MM_CAUSE_INFLIGHT;
    return mm_frame_is_evicted(page->frame) ? MM_CAUSE_POOL : MM_CAUSE_MINOR;
}

/* Maps a page that is in use. */
static void finish(struct mm_thread *thread, struct mm_entry *entry)
{
    struct mm_space *space = thread->space;

    mm_entry_unmap(entry);
    mm_entry_mark_used(entry);
    if (mm.windowed)
        mm_window_enter(thread, entry);
    else
        mm_entry_map(entry, true);
    if (space->resident > space->peak_resident)
        space->peak_resident = space->resident;
}

static enum mm_fault_result serve(struct mm_thread *thread, struct mm_entry *entry, enum mm_cause cause)
{
    enum mm_fault_result result = MM_FAULT_DONE;

    if (thread->space->load != MM_LOAD_RUNNING)
        return mm_wait_for_turn(thread);
    if (thread->preempted && mm_supply_must_yield(thread))
        return mm_wait_for_frame(thread, false);
    if (cause == MM_CAUSE_COW)
        result = mm_copy_on_write(thread, entry);
    if (result == MM_FAULT_DONE)
        result = mm_page_in(thread, entry->page, entry);
    if (result != MM_FAULT_DONE)
        return result;
    if (thread->access & MM_ACCESS_AGAIN || mm.serving)
        mm_hold(thread, entry->page);
    if (!mm.serving)
        finish(thread, entry);
    return MM_FAULT_DONE;
}

/* For an address without a page: its new entry, or else NULL and the end of the fault. */
static struct mm_entry *first_touch(struct mm_thread *thread, enum mm_cause *cause, enum mm_fault_result *result)
{
    struct mm_space *space = thread->space;
    const uintptr_t address = thread->address;
    const struct mm_region *region = space->recent_region;

    if (!region || address < region->start || address >= region->end)
        region = space->recent_region = mm_region_at(space, address);
    if (!region || !allows(thread, region->flags) || !mm_region_backs(region, address)) {
        *result = !region ? MM_FAULT_UNMAPPED : allows(thread, region->flags) ? MM_FAULT_PAST_END : MM_FAULT_FORBIDDEN;
        return NULL;
    }
    if (region->file && !is_write(thread) && mm_file_is_in_place(region->file, mm_region_page(region, address))) {
        *cause = MM_CAUSE_MINOR;
        *result =
            mm_entry_map_in_place(space, region, address) ? MM_FAULT_DONE : mm_short_of(thread, MM_SHORT_OF_METADATA);
        return NULL;
    }
    struct mm_entry *entry = mm_entry_populate(space, region, address);
    if (!entry) {
        *cause = region->file && region->file->source_bytes ? MM_CAUSE_FILE : MM_CAUSE_ZERO;
        *result = mm_short_of(thread, MM_SHORT_OF_METADATA);
    }
    return entry;
}

static enum mm_fault_result attempt(struct mm_thread *thread, bool first)
{
    struct mm_entry *entry = mm_entry_find_again(thread->space, thread->address);
    enum mm_cause cause = MM_CAUSE_INVALID;
    enum mm_fault_result result = MM_FAULT_FORBIDDEN;

    if (!entry || !entry->page)
        entry = first_touch(thread, &cause, &result);
    else if (!allows(thread, entry->word))
        entry = NULL;
    if (entry)
        cause = classify(thread, entry);
    if (first)
        count(thread, cause, entry ? entry->page : NULL);
    if (entry)
        result = serve(thread, entry, cause);
    if (mm.parts.audit && !mm.serving)
        mm.parts.audit->after_fault();
    return result;
}

MM_NOINLINE enum mm_fault_result mm_fault_step(struct mm_thread *thread)
{
    return attempt(thread, false);
}

MM_FLATTEN enum mm_fault_result mm_thread_fault(struct mm_thread *thread, mm_addr_t address, unsigned access)
{
    if (!(access & MM_ACCESS_AGAIN))
        mm_call_begin(thread);
    mm_serve_waiters();
    thread->step = mm_fault_step;
    thread->address = address.value & ~(uintptr_t)(MM_PAGE_SIZE - 1);
    thread->access = access;
    return attempt(thread, true);
}

enum mm_cause mm_thread_cause(const struct mm_thread *thread)
{
    return thread->cause;
}

enum mm_fault_result mm_fault(struct mm_space *space, mm_addr_t address, unsigned access)
{
    return mm_thread_fault(&space->thread, address, access);
}

enum mm_cause mm_fault_cause(const struct mm_space *space)
{
    return space->thread.cause;
}
