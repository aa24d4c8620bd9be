/*
 * Load control: when the working sets do not fit, whole tasks are swapped out and take turns.
 *
 * The task that has run longest goes out; the one that has waited longest comes back, as soon as it
 * fits, and in any case `turn` ticks after the one before it. So with N tasks out, none waits more
 * than N turns. Only a disk so slow that a task cannot run one instruction in its turn makes a turn longer.
 * A suspended task has no mappings: its next instruction faults, and that fault waits.
 */
#include "mm/io/dispatch.h"
#include "mm/prefetch.h"
#include "mm/reclaim/evict.h"
#include "mm/reclaim/workingset.h"
#include "mm/records/bits.h"
#include "mm/records/entry.h"
#include "mm/records/hold.h"
#include "mm/records/wait.h"

enum { RETURN_TICKS = 10 }; /* the longest that a task waits for its pages to be fetched */

static uint32_t need(const struct mm_space *space)
{
    return mm_max(mm_working_set(space), MM_INSTRUCTION_PAGES);
}

static bool competes(const struct mm_space *space)
{
    return space->load != MM_LOAD_SUSPENDED && !space->blocked;
}

static uint32_t demand(void)
{
    uint32_t sum = 0;

    MM_EACH_SPACE (space)
        sum += competes(space) ? need(space) : 0;
    return sum;
}

static uint32_t ticks_since(uint32_t tick)
{
    return mm.ticks - tick;
}

/* Logs a decision. The list of spaces stays in the order of the latest decisions. */
static void decide(struct mm_space *space, enum mm_load load, bool turn)
{
    const bool suspended = load == MM_LOAD_SUSPENDED;

    if (mm.config.on_load)
        mm.config.on_load(&(struct mm_load_event){space->thread.owner, suspended, turn, need(space), demand(),
                                                  ticks_since(space->load_tick)});
    space->counters.count[suspended ? MM_COUNT_load_suspend : MM_COUNT_load_resume]++;
    space->load = load;
    space->load_tick = mm.ticks;
    mm_list_remove(&space->link);
    mm_list_append(&mm.spaces, &space->link);
}

static bool has_running_sharer(const struct mm_page *page)
{
    MM_EACH_SHARER (entry, page)
        if (entry->space->load != MM_LOAD_SUSPENDED)
            return true;
    return false;
}

static void suspend(struct mm_space *space, bool turn)
{
    decide(space, MM_LOAD_SUSPENDED, turn);
    MM_EACH_THREAD (thread, space)
        mm_holds_release(thread);
    MM_EACH_ENTRY (entry, space, 0, space->top) {
        mm_entry_unmap(entry);
        if (entry->page && entry->page->frame && !has_running_sharer(entry->page))
            mm_evict_chosen(entry->page->frame, false);
    }
    mm_io_dispatch();
}

static void resume(struct mm_space *space, bool turn)
{
    decide(space, MM_LOAD_RETURNING, turn);
    space->return_cursor = 0;
    MM_EACH_THREAD (thread, space)
        thread->return_ticket = thread->ticket;
    mm.last_turn = mm.ticks;
}

/* Fetches the working set in long runs, as frames come free, and then lets the task go on. */
static void bring_back(struct mm_space *space)
{
    uint32_t room = space->set->quota - space->set->pool_target;
    bool stalled = false;

    mm.io.gathering = true;
    MM_EACH_ENTRY (entry, space, space->return_cursor, space->top) {
        if (!entry->page || !(entry->word & (MM_USED | MM_WAS_USED)))
            continue;
        space->return_cursor = mm_entry_address(entry).value;
        if (!room-- || (stalled = !mm_prefetch(entry)))
            break;
    }
    mm.io.gathering = false;
    mm_io_dispatch();
    /* Half of its turn at most, or it could be swapped out again before it has run. */
    if (stalled && ticks_since(space->load_tick) < mm_min(RETURN_TICKS, mm.config.turn / 2))
        return;
    space->load = MM_LOAD_RUNNING;
    MM_EACH_THREAD (thread, space)
        if (thread->wait == MM_WAIT_TURN)
            mm_wake(thread, MM_FAULT_DONE);
}

static struct mm_space *longest_waiter(void)
{
    MM_EACH_SPACE (space)
        if (space->load == MM_LOAD_SUSPENDED)
            return space;
    return NULL;
}

/* The task that has run longest, unless it is the only one. */
static struct mm_space *longest_runner(void)
{
    struct mm_space *first = NULL;

    MM_EACH_SPACE (space) {
        if (competes(space) && first)
            return first;
        if (competes(space))
            first = space;
    }
    return NULL;
}

/* Whether a task that was brought back still waits for the pages of its first instruction, or for the CPU. */
static bool turn_is_unused(void)
{
    MM_EACH_SPACE (space)
        MM_EACH_THREAD (thread, space)
            if (space->load != MM_LOAD_SUSPENDED && (thread->wait != MM_WAIT_NONE || thread->woken) &&
                thread->ticket == thread->return_ticket)
                return true;
    return false;
}

static void tick(void)
{
    const uint32_t room = mm.config.frames; /* a page in the pool is as good as resident */
    struct mm_space *space = longest_waiter();
    const bool turn = space && ticks_since(mm.last_turn) >= mm.config.turn &&
                      ticks_since(space->load_tick) >= mm.config.turn && demand() + need(space) > room &&
                      !turn_is_unused();

    if (turn)
        resume(space, true);
    /* Estimates that do not fit are no reason to act until pages are really being evicted. */
    while ((turn || mm.recent_evictions) && demand() > room && (space = longest_runner()) != NULL)
        suspend(space, turn);
    while ((space = longest_waiter()) != NULL && (!demand() || demand() + need(space) <= room))
        resume(space, false);

    mm_divide_quotas();
    MM_EACH_SPACE (returning)
        if (returning->load == MM_LOAD_RETURNING)
            bring_back(returning);
}

const struct mm_load_part mm_part_load_control = {tick};
