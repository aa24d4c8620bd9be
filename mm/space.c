/* The life of a space and of its threads. */
#include "mm/call.h"
#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/metadata.h"
#include "mm/records/page.h"
#include "mm/records/region.h"

static void join(struct mm_thread *thread, struct mm_space *space, void *owner)
{
    thread->space = space;
    thread->owner = owner;
    mm_list_append(&space->threads, &thread->link);
}

/* Its pins outlive it. */
static void leave(struct mm_thread *thread)
{
    mm_call_forget(thread);
    MM_EACH (struct mm_pin_state, pin, &mm.pins)
        if (pin->thread == thread)
            pin->thread = NULL;
    mm_list_remove(&thread->link);
}

struct mm_thread *mm_thread_create(struct mm_space *space, void *owner)
{
    struct mm_thread *thread = mm_alloc(sizeof *thread);

    if (thread)
        join(thread, space, owner);
    return thread;
}

void mm_thread_destroy(struct mm_thread *thread)
{
    MM_ASSERT(thread != &thread->space->thread);
    leave(thread);
    mm_free(thread, sizeof *thread);
    mm_serve_waiters();
}

struct mm_thread *mm_space_thread(struct mm_space *space)
{
    return &space->thread;
}

struct mm_space *mm_space_create(struct mm_tables *tables, mm_addr_t top, void *owner)
{
    struct mm_space *space = top.value >= MM_PAGE_SIZE ? mm_alloc(sizeof *space) : NULL;

    if (!space)
        return NULL;
    space->set = mm.common_set;
    if (mm.parts.quotas && !mm.parts.quotas->join(space)) {
        mm_free(space, sizeof *space);
        return NULL;
    }
    space->tables = tables;
    space->top = space->search_top = top.value & ~(uintptr_t)(MM_PAGE_SIZE - 1);
    space->load_tick = mm.ticks;
    mm_list_init(&space->threads);
    mm_list_init(&space->arrivals);
    mm_list_init(&space->in_readers);
    join(&space->thread, space, owner);
    mm_list_append(&mm.spaces, &space->link);
    mm_divide_quotas();
    return space;
}

static bool is_pinned(const struct mm_page *page)
{
    MM_EACH (struct mm_pin_state, pin, &mm.pins)
        if (pin->page == page)
            return true;
    return false;
}

/* The child shares a private page, read-only. A pinned one can change without a fault, so it is copied at once. */
static bool inherit(struct mm_space *child, struct mm_entry *entry)
{
    struct mm_entry *copy = mm_entry_make(child, mm_entry_address(entry).value);

    if (!copy || (!entry->page && !mm_entry_restore(entry)))
        return false;
    const bool copied = entry->page->wirings && mm_entry_owns_page(entry) && is_pinned(entry->page);
    struct mm_page *page = copied ? mm_page_snapshot(entry->page) : entry->page;
    if (!page)
        return false;
    copy->word |= entry->word & (MM_REGION_FLAGS & ~MM_LOCKED);
    mm_page_share(page, copy);
    if (!copied && entry->word & MM_WRITABLE) {
        mm_entry_unmap(entry);
        mm_entry_map(entry, false);
    }
    return true;
}

/* The child finds the pages of files through its regions. */
static bool fork_region(struct mm_space *child, const struct mm_region *region)
{
    struct mm_region *copy = mm_region_copy(child, region, region->start);

    if (!copy)
        return false;
    copy->flags &= ~(unsigned)MM_LOCKED;
    mm_region_insert(child, copy);
    MM_EACH_ENTRY (entry, region->space, region->start, region->flags & MM_SHARED ? region->start : region->end)
        if ((entry->page ? !entry->page->file : entry->word & MM_DROPPED_ZERO) && !inherit(child, entry))
            return false;
    return true;
}

enum mm_status mm_space_fork(struct mm_space *child, struct mm_space *parent)
{
    bool forked = true;

    if (child->regions || child->top != parent->top)
        return MM_INVALID;
    MM_EACH_REGION (region, parent, 0, parent->top)
        forked = forked && (region->flags & MM_NO_FORK || fork_region(child, region));
    mm_regions_merge(child, mm_range(0, child->top >> MM_PAGE_SHIFT));
    mm_finish_flushes();
    child->search_top = parent->search_top;
    child->time = parent->time;
    return forked ? MM_OK : MM_NO_MEMORY;
}

void mm_space_clear(struct mm_space *space)
{
    MM_EACH_THREAD (thread, space)
        mm_call_forget(thread);
    const enum mm_status status = mm_unmap(space, mm_range(0, space->top >> MM_PAGE_SHIFT));
    MM_ASSERT(status == MM_OK);
    space->load = MM_LOAD_RUNNING;
    mm_divide_quotas();
}

void mm_space_destroy(struct mm_space *space)
{
    if (mm.parts.audit)
        mm.parts.audit->audit();
    mm_space_clear(space);
    leave(&space->thread);
    MM_ASSERT(mm_list_empty(&space->threads));
    if (mm.io.pages)
        mm_io_forget_reader(space);
    mm_arrivals_leave(space);
    mm_list_remove(&space->link);
    if (mm.parts.quotas)
        mm.parts.quotas->leave(space);
    for (size_t counter = 0; counter < MM_COUNTERS; counter++)
        mm.counters.count[counter] += space->counters.count[counter];
    mm_free(space, sizeof *space);
    mm_divide_quotas();
    mm_serve_waiters();
}

void mm_space_set_blocked(struct mm_space *space, bool blocked)
{
    space->blocked = blocked;
}
