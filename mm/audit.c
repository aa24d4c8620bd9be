/* The audit: everything that is recorded twice must agree, and everything that is counted is counted again. */
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/file.h"
#include "mm/records/region.h"

struct tally {
    uint32_t pages, entries, sharers, framed, slotted, committed, dead_committed, file_frames, locked;
    uint32_t wirings, reasons_to_wire, waiters, page_waiters, holders, arrivals, leaves;
};

static void audit_page(const struct mm_page *page, struct tally *tally)
{
    MM_EACH_SHARER (entry, page) {
        MM_ASSERT(entry->page == page && *entry->link_to_it == entry);
        tally->reasons_to_wire += !!(entry->word & MM_LOCKED);
        tally->sharers++;
    }
    if (page->frame)
        MM_ASSERT(page->frame->page == page);
    if (mm_page_has_slot(page))
        MM_ASSERT(mm_page_is_anonymous(page) && mm.swap.owners[page->slot.number] == page &&
                  mm.swap.groups[page->slot.number / MM_SLOT_GROUP].taken >> page->slot.number % MM_SLOT_GROUP & 1);
    MM_ASSERT(!(page->flags & MM_PAGE_DEAD) ==
              (page->sharers || (page->file && page->index < page->file->pages && page->file->references)));
    tally->pages++;
    tally->framed += page->frame != NULL;
    tally->slotted += mm_page_has_slot(page);
    tally->committed += mm_page_is_committed(page);
    tally->dead_committed += mm_page_is_committed(page) && page->flags & MM_PAGE_DEAD;
    tally->file_frames += page->frame && !mm_page_is_anonymous(page);
    tally->wirings += page->wirings;
}

static void audit_mapping(const struct mm_entry *entry)
{
    mm_frame_t frame = {0};
    bool writable = false;
    const bool mapped = mm_port_lookup(entry->space->tables, mm_entry_address(entry), &frame, &writable);

    MM_ASSERT(mapped == !!(entry->word & MM_MAPPED));
    if (!mapped)
        return;
    MM_ASSERT(entry->word & MM_READ && writable == !!(entry->word & MM_WRITABLE));
    MM_ASSERT(!writable || (entry->word & MM_WRITE && entry->page && mm_entry_owns_page(entry)));
    if (!entry->page)
        return;
    const struct mm_frame *own = entry->page->frame;
    MM_ASSERT(own && own->id.number == frame.number);
    MM_ASSERT(own->state != MM_FRAME_READING && own->state != MM_FRAME_COLD && !mm_frame_is_evicted(own));
}

static uint32_t length(const struct mm_link *list)
{
    uint32_t count = 0;

    MM_ASSERT(list->next->previous == list);
    for (const struct mm_link *link = list->next; link != list; link = link->next, count++)
        MM_ASSERT(link->next->previous == link);
    return count;
}

/* The length of a list whose frames must all be in this state. */
static uint32_t frames_on(const struct mm_link *list, enum mm_frame_state state, const struct mm_set *set)
{
    MM_EACH (struct mm_frame, frame, list)
        MM_ASSERT(frame->state == state && frame->transfer == MM_IO_NONE && (!set || frame->set == set));
    return length(list);
}

static const struct mm_thread *first_holder(const struct mm_page *page)
{
    MM_EACH_BY (struct mm_thread, thread, &mm.holders, in_holders)
        for (uint32_t index = 0; index < thread->hold_count; index++)
            if (thread->holds[index] == page)
                return thread;
    return NULL;
}

static void audit_thread(const struct mm_thread *thread, struct tally *tally)
{
    if (thread->wait == MM_WAIT_TRANSFER)
        MM_ASSERT(thread->awaited->frame && thread->awaited->frame->transfer != MM_IO_NONE);
    tally->waiters += thread->wait == MM_WAIT_FRAME;
    tally->page_waiters += thread->wait == MM_WAIT_TRANSFER;
    tally->holders += thread->hold_count != 0;
    for (uint32_t index = 0; index < thread->hold_count; index++) {
        const struct mm_page *page = thread->holds[index];
        MM_ASSERT(page->wirings);
        tally->reasons_to_wire++;
        if (page->flags & MM_PAGE_DEAD && !page->frame && first_holder(page) == thread)
            audit_page(page, tally); /* nothing else leads to it */
    }
}

static void audit_space(const struct mm_space *space, struct tally *tally)
{
    uint32_t regions = 0, pages = 0, dropped = 0, resident = 0, used = 0;
    uintptr_t end = 0;

    MM_EACH_REGION (region, space, 0, space->top) {
        MM_ASSERT(region->start >= end && region->end > region->start && region->end <= space->top);
        MM_ASSERT(!mm_entry_from(space, end, region->start));
        end = region->end;
        regions++;
        tally->locked += region->flags & MM_LOCKED ? (uint32_t)((end - region->start) >> MM_PAGE_SHIFT) : 0;
        MM_EACH_ENTRY (entry, space, region->start, end) {
            const struct mm_page *page = entry->page;
            MM_ASSERT(entry->space == space && (entry->word & MM_REGION_FLAGS) == (region->flags & MM_REGION_FLAGS));
            MM_ASSERT(mm_region_backs(region, mm_entry_address(entry).value));
            audit_mapping(entry);
            used += !!(entry->word & MM_USED);
            dropped += !!(entry->word & MM_DROPPED_ZERO);
            resident += page && page->frame && !mm_frame_is_evicted(page->frame);
            pages += page != NULL;
            if (page && page->file)
                MM_ASSERT(page == mm_file_find(region->file, mm_region_page(region, mm_entry_address(entry).value)));
            else if (page && page->sharers == entry)
                audit_page(page, tally);
        }
    }
    MM_ASSERT(!mm_entry_from(space, end, space->top));
    MM_ASSERT(regions == space->region_count && pages + dropped == space->pages);
    MM_ASSERT(used == space->used_pages && resident == space->resident);
    MM_EACH_THREAD (thread, space)
        audit_thread(thread, tally);
    tally->arrivals += frames_on(&space->arrivals, MM_FRAME_ARRIVED, NULL);
    MM_ASSERT(mm_list_empty(&space->arrivals) || !mm_list_empty(&space->in_readers));
    tally->leaves += space->leaf_count;
    tally->entries += pages;
}

static void audit_frame(const struct mm_frame *frame)
{
    const struct mm_page *page = frame->page;

    MM_ASSERT(frame->state != MM_FRAME_ISOLATED);
    MM_ASSERT((frame->state == MM_FRAME_FREE) == !page && !page == !frame->set);
    if (!page)
        return;
    MM_ASSERT(page->frame == frame);
    MM_ASSERT((frame->state == MM_FRAME_ORPHAN) == !!(page->flags & MM_PAGE_DEAD));
    MM_ASSERT(frame->transfer == MM_IO_NONE || mm_page_is_on_disk(page));
    MM_ASSERT(!(page->flags & MM_PAGE_READ_ONLY) || !mm_frame_test(frame, MM_DIRTY));
    if (frame->state == MM_FRAME_READING || frame->state == MM_FRAME_LAUNDRY)
        MM_ASSERT(frame->transfer != MM_IO_NONE);
    if (frame->state == MM_FRAME_ORPHAN)
        MM_ASSERT(frame->transfer != MM_IO_NONE || page->wirings);
    if (frame->state == MM_FRAME_SEATED)
        MM_ASSERT(frame->seat < frame->set->policy.seats && frame->set->seats[frame->seat] == frame);
    if (frame->state == MM_FRAME_WIRED)
        MM_ASSERT(page->wirings);
    if (mm_frame_is_evicted(frame))
        MM_ASSERT(!(frame->bits & MM_DIRTY));
}

static void audit_seats(const struct mm_set *set)
{
    const struct mm_policy *policy = &set->policy;
    uint32_t used = 0, empty = 0;

    for (mm_seat_t seat = 0; seat < policy->seats; seat++)
        used += set->seats[seat] != NULL;
    for (mm_seat_t seat = set->first_empty; seat != MM_NO_SEAT; seat = set->next_empty[seat], empty++)
        MM_ASSERT(!set->seats[seat] && empty < policy->seats);
    MM_ASSERT(used == policy->pages && used + empty == policy->seats);
    MM_ASSERT(policy->seats <= policy->capacity && set->held <= policy->capacity);
    MM_ASSERT(!policy->kind->consistent || policy->kind->consistent(policy));
}

static void audit_queues(uint32_t reads, uint32_t writes)
{
    MM_EACH (struct mm_device, device, &mm.io.devices) {
        reads -= length(&device->reads);
        writes -= length(&device->writes);
        /* Whatever is queued has a request ahead of it, whose end will dispatch it. */
        MM_ASSERT(!device->idle_count || (mm_list_empty(&device->reads) && mm_list_empty(&device->writes)));
    }
    MM_ASSERT(!reads && !writes);
}

static void audit_frames(struct tally *tally)
{
    uint32_t in[MM_FRAME_ORPHAN + 1] = {0}, transfers[MM_IO_WITH_STORE + 1] = {0};
    uint32_t held = 0, evicted = 0, seated = 0, pooled = 0, cold = 0;

    for (const struct mm_frame *frame = mm.frames; frame < mm.frames + mm.config.frames; frame++) {
        audit_frame(frame);
        in[frame->state]++;
        transfers[frame->transfer]++;
        if (frame->state == MM_FRAME_ORPHAN && !frame->page->file)
            audit_page(frame->page, tally);
    }
    MM_EACH_SET (set) {
        audit_seats(set);
        held += set->held;
        evicted += set->evicted;
        seated += set->policy.pages;
        pooled += frames_on(&set->pool, MM_FRAME_POOL, set);
        cold += frames_on(&set->cold, MM_FRAME_COLD, set);
    }
    MM_ASSERT(held == tally->framed && held + in[MM_FRAME_FREE] == mm.config.frames);
    MM_ASSERT(seated == in[MM_FRAME_SEATED] && cold == in[MM_FRAME_COLD]);
    MM_ASSERT(pooled == in[MM_FRAME_POOL] && evicted == pooled + in[MM_FRAME_LAUNDRY]);
    MM_ASSERT(frames_on(&mm.free, MM_FRAME_FREE, NULL) == in[MM_FRAME_FREE]);
    MM_ASSERT(tally->arrivals == in[MM_FRAME_ARRIVED] && tally->arrivals == mm.arrivals);
    MM_ASSERT(frames_on(&mm.unwritable, MM_FRAME_UNWRITABLE, NULL) +
                  frames_on(&mm.write_failed, MM_FRAME_UNWRITABLE, NULL) ==
              in[MM_FRAME_UNWRITABLE]);
    MM_ASSERT(held == mm.frames_used && tally->file_frames == mm.file_frames);
    MM_ASSERT(mm.io.pages == mm.config.frames - transfers[MM_IO_NONE]);
    audit_queues(transfers[MM_IO_READ_QUEUED], transfers[MM_IO_WRITE_QUEUED]);
}

static void audit_slots(const struct tally *tally)
{
    uint32_t free = 0, empty = 0, partial = 0;

    for (uint32_t group = 0; group < mm.swap.group_count; group++) {
        const uint32_t taken = mm.swap.groups[group].taken;
        free += taken ? (uint32_t)__builtin_popcount(~taken) : MM_SLOT_GROUP;
        empty += !taken;
        partial += taken && taken != UINT32_MAX;
    }
    MM_ASSERT(free == mm.swap.free);
    MM_ASSERT(empty == mm.swap.untouched + length(&mm.swap.empty_groups) && partial == length(&mm.swap.partial_groups));
    MM_ASSERT(free + tally->slotted + mm.swap.retired == mm.swap.slots);
}

static void audit_counters(void)
{
    struct mm_counters total;
    const uint64_t *count = total.count;
    uint64_t by_cause = 0;

    mm_total_counters(&total);
    for (unsigned cause = 0; cause <= MM_CAUSE_INVALID; cause++)
        by_cause += count[MM_COUNT_pgfault_zero + cause];
    MM_ASSERT(by_cause == count[MM_COUNT_pgfault] && count[MM_COUNT_pgmajfault] <= by_cause);
    MM_ASSERT(count[MM_COUNT_pgsteal_precleaned] <= count[MM_COUNT_pgsteal_clean]);
    MM_ASSERT(count[MM_COUNT_pgsteal_clean] <= count[MM_COUNT_pgsteal]);
    MM_ASSERT(count[MM_COUNT_pgsteal_daemon] <= count[MM_COUNT_pgsteal]);
    MM_ASSERT(count[MM_COUNT_pgsteal] <= count[MM_COUNT_pgscan]);
    MM_ASSERT(count[MM_COUNT_pswpout] <=
              count[MM_COUNT_pgsteal] - count[MM_COUNT_pgsteal_clean] + count[MM_COUNT_pgclean]);
    MM_ASSERT(count[MM_COUNT_pswpin] + count[MM_COUNT_pgcopy] <= count[MM_COUNT_pgalloc]);
    MM_ASSERT(count[MM_COUNT_swap_ra_hit] + count[MM_COUNT_swap_ra_miss] <= count[MM_COUNT_swap_ra]);
    MM_ASSERT(count[MM_COUNT_file_ra_hit] + count[MM_COUNT_file_ra_miss] <= count[MM_COUNT_file_ra]);
    MM_ASSERT(count[MM_COUNT_slots_retired] == mm.swap.retired);
}

void mm_audit(void)
{
    struct tally tally = {0};

    MM_EACH_SPACE (space)
        audit_space(space, &tally);
    MM_EACH (struct mm_file, file, &mm.files)
        MM_EACH_FILE_PAGE (page, file, 0, UINT32_MAX)
            audit_page(page, &tally);
    audit_frames(&tally);
    audit_slots(&tally);
    audit_counters();
    MM_ASSERT(tally.pages == mm.page_count && tally.sharers == tally.entries);
    MM_ASSERT(tally.committed == mm.committed && tally.locked == mm.locked_pages);
    MM_ASSERT(tally.dead_committed == mm.dead_committed && tally.leaves == mm.leaf_count);
    MM_ASSERT(tally.wirings == tally.reasons_to_wire + length(&mm.pins) && tally.holders == length(&mm.holders));
    MM_ASSERT(tally.waiters == length(&mm.waiters) && tally.page_waiters == mm.page_waiters);
    MM_COUNT(&mm.counters, audits);
}

/* Audits come the further apart the more they look at, so their cost for each fault is level. */
static void after_fault(void)
{
    if (mm.faults_until_audit--)
        return;
    mm_audit();
    mm.faults_until_audit =
        (mm.config.frames + mm.leaf_count * MM_LEAF_ENTRIES + mm.page_count / 2 + mm.swap.group_count / 4) / 16;
}

const struct mm_audit_part mm_part_audit = {mm_audit, after_fault};
