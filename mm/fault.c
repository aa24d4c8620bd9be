/*
 * The page fault.
 *
 *   the address ...                                   cause     what it takes
 *   is in no region, or the access is forbidden       invalid   the kernel ends the task
 *   is written, and its page is a file's or shared    cow       a frame, and a copy
 *   has a page with no frame, but a slot              swap      a frame, and a read
 *   ... with neither, in a file                       file      a frame, and a copy from the file
 *   ... with neither, anonymous                       zero      a frame, and zeros
 *   has a page that is being read                     inflight  a wait
 *   has a page that was evicted, and is still there   pool      a seat
 *   has a page that is in use                         minor     only the mapping
 *
 * A fault that has to wait returns, and starts again from the top when it is resumed. It is counted
 * once, under the cause that it had at first.
 */
#include "mm/audit.h"
#include "mm/cow.h"
#include "mm/pagein.h"
#include "mm/readahead.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/commit.h"
#include "mm/reclaim/pool.h"
#include "mm/reclaim/quota.h"
#include "mm/reclaim/supply.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/frame.h"
#include "mm/records/page.h"
#include "mm/records/populate.h"
#include "mm/records/region.h"
#include "mm/records/transfer.h"
#include "mm/records/wait.h"
#include "mm/window.h"

static bool is_write(const struct mm_space *space)
{
    return space->fault.access & MM_ACCESS_WRITE;
}

static bool allows(const struct mm_space *space, uintptr_t flags)
{
    return flags & (is_write(space) ? MM_WRITE : MM_READ);
}

static void count(struct mm_space *space, enum mm_cause cause, const struct mm_page *page)
{
    space->fault.cause = cause;
    MM_COUNT(&space->counters, pgfault);
    space->counters.count[MM_COUNT_pgfault_zero + cause]++;
    if (!page || page->frame)
        return;
    if (mm_page_has_slot(page) || !mm_page_is_anonymous(page))
        MM_COUNT(&space->counters, pgmajfault);
    if (page->was_evicted)
        MM_COUNT(&space->counters, workingset_refault);
}

static enum mm_cause classify(const struct mm_entry *entry)
{
    const struct mm_page *page = entry->page;

    if (is_write(entry->space) && !mm_entry_owns_page(entry))
        return MM_CAUSE_COW;
    if (!page->frame)
        return mm_page_has_slot(page) ? MM_CAUSE_SWAP : mm_page_is_anonymous(page) ? MM_CAUSE_ZERO : MM_CAUSE_FILE;
    if (page->frame->state == MM_FRAME_READING)
        return MM_CAUSE_INFLIGHT;
    return mm_frame_is_evicted(page->frame) ? MM_CAUSE_POOL : MM_CAUSE_MINOR;
}

/* The access that faulted last has run by now, and has set a bit that says nothing about reuse. */
static void hide_first_touch(struct mm_space *space)
{
    struct mm_frame *fresh = space->fault.fresh;

    if (!fresh)
        return;
    if (fresh->state == MM_FRAME_SEATED)
        mm_frame_take_bit(fresh, MM_ACCESSED);
    space->fault.fresh = NULL;
}

/* Refills the pool and then seats an isolated frame: in that order, or the page could be its own victim. */
static void admit(struct mm_space *space, struct mm_frame *frame)
{
    mm_pool_refill_if_low(frame->set);
    mm_frame_seat(frame);
    if (mm.config.policy->needs & MM_NEEDS_REUSE_BIT)
        space->fault.fresh = frame;
}

static enum mm_fault_result fill(struct mm_space *space, struct mm_page *page)
{
    enum mm_fault_result result = MM_FAULT_DONE;

    if (mm_page_is_anonymous(page) && !mm_commit(space, &result))
        return result;
    struct mm_frame *frame = mm_supply_fault(space, &result);
    if (frame) {
        mm_page_fill(page, frame, &space->counters);
        mm_frame_attach(frame, page);
        admit(space, frame);
    }
    return result;
}

static MM_FLATTEN enum mm_fault_result swap_in(struct mm_space *space, struct mm_entry *entry)
{
    enum mm_fault_result result = MM_FAULT_DONE;
    struct mm_frame *frame = mm_supply_fault(space, &result);

    if (!frame)
        return result;
    mm_io_queue_read(frame, entry->page);
    mm_read_ahead(entry);
    return mm_await_read(space, entry->page);
}

/* Puts a page that has a full frame into use, and maps it. */
static void finish(struct mm_space *space, struct mm_entry *entry)
{
    struct mm_frame *frame = entry->page->frame;

    if (frame->state != MM_FRAME_SEATED && frame->state != MM_FRAME_WIRED && frame->state != MM_FRAME_UNWRITABLE) {
        hide_first_touch(space);
        if (frame->state == MM_FRAME_ARRIVED)
            mm_arrival_used(frame);
        else
            mm_frame_isolate(frame);
        mm_frame_recharge(frame, space->set);
        admit(space, frame);
    }
    mm_entry_unmap(entry);
    mm_entry_mark_used(entry);
    if (mm.windowed)
        mm_window_enter(entry, is_write(space));
    else
        mm_entry_map(entry, true);
}

static enum mm_fault_result serve(struct mm_space *space, struct mm_entry *entry, enum mm_cause cause)
{
    enum mm_fault_result result = MM_FAULT_DONE;

    if (space->load != MM_LOAD_RUNNING)
        return mm_wait(space, MM_WAIT_TURN, NULL);
    if (space->fault.preempted && mm_supply_must_yield(space))
        return mm_wait(space, MM_WAIT_FRAME, NULL);
    if (space->fault.access & MM_ACCESS_AGAIN)
        mm_hold(entry);
    if (cause <= MM_CAUSE_COW)
        hide_first_touch(space);

    if (cause == MM_CAUSE_SWAP)
        result = swap_in(space, entry);
    else if (cause == MM_CAUSE_COW)
        result = mm_copy_on_write(entry);
    else if (cause == MM_CAUSE_INFLIGHT)
        result = mm_await_read(space, entry->page);
    else if (cause == MM_CAUSE_ZERO || cause == MM_CAUSE_FILE)
        result = fill(space, entry->page);

    if (result == MM_FAULT_DONE)
        finish(space, entry);
    else if (result == MM_FAULT_WAIT)
        mm_hold(entry);
    return result;
}

/* Maps a page of a file where it lies, outside the frames. */
static MM_COLD bool map_in_place(struct mm_space *space, const struct mm_region *region)
{
    const struct mm_file_source *source = &region->file->source;
    const uintptr_t address = space->fault.address;
    struct mm_entry *entry = mm_entry_make(space, address);

    if (!entry)
        return false;
    mm_entry_unmap(entry);
    mm_port_map(space->tables, mm_addr(address), source->in_place(source->context, mm_region_page(region, address)),
                false);
    entry->word = address | region->flags | MM_MAPPED;
    return true;
}

/* For an address without a page: its new entry, or else NULL and the end of the fault. */
static struct mm_entry *first_touch(struct mm_space *space, enum mm_cause *cause, enum mm_fault_result *result)
{
    const uintptr_t address = space->fault.address;
    const struct mm_region *region = space->recent_region;

    if (!region || address < region->start || address >= region->end)
        region = space->recent_region = mm_region_at(space, address);
    if (!region || !allows(space, region->flags) || !mm_region_backs(region, address)) {
        *result = !region ? MM_FAULT_UNMAPPED : allows(space, region->flags) ? MM_FAULT_PAST_END : MM_FAULT_FORBIDDEN;
        return NULL;
    }
    if (region->file && region->file->source.in_place && !is_write(space)) {
        *cause = MM_CAUSE_MINOR;
        *result = map_in_place(space, region) ? MM_FAULT_DONE : MM_FAULT_NO_MEMORY;
        return NULL;
    }
    *cause = region->file && region->file->source.read ? MM_CAUSE_FILE : MM_CAUSE_ZERO;
    *result = MM_FAULT_NO_MEMORY;
    return mm_entry_populate(space, region, address);
}

static enum mm_fault_result attempt(struct mm_space *space, bool first)
{
    struct mm_entry *entry = mm_entry_find_again(space, space->fault.address);
    enum mm_cause cause = MM_CAUSE_INVALID;
    enum mm_fault_result result = MM_FAULT_FORBIDDEN;

    if (!entry || !entry->page)
        entry = first_touch(space, &cause, &result);
    else if (!allows(space, entry->word))
        entry = NULL;
    if (entry)
        cause = classify(entry);
    if (first) {
        count(space, cause, entry ? entry->page : NULL);
        if (space->set != mm.common_set && cause < MM_CAUSE_MINOR)
            mm_quota_fault(space);
    }
    if (entry)
        result = serve(space, entry, cause);
    if (mm.config.audit)
        mm_audit_in_turn();
    return result;
}

MM_FLATTEN enum mm_fault_result mm_fault(struct mm_space *space, mm_addr_t address, unsigned access)
{
    if (!(access & MM_ACCESS_AGAIN)) {
        mm_progressed(space);
        space->fault.ticket = ++mm.last_ticket;
    }
    space->fault.address = address.value & ~(uintptr_t)(MM_PAGE_SIZE - 1);
    space->fault.access = access;
    return attempt(space, true);
}

enum mm_fault_result mm_fault_resume(struct mm_space *space)
{
    const bool failed = space->fault.read_failed;

    mm_wait_cancel(space);
    space->fault.read_failed = false;
    const enum mm_fault_result result = failed ? MM_FAULT_READ_FAILED : attempt(space, false);
    if (result != MM_FAULT_WAIT && !(space->fault.access & MM_ACCESS_AGAIN))
        mm_progressed(space);
    return result;
}

void mm_fault_abandon(struct mm_space *space)
{
    mm_wait_cancel(space);
    space->fault.read_failed = false;
    mm_holds_release(space);
}

enum mm_cause mm_fault_cause(const struct mm_space *space)
{
    return space->fault.cause;
}
