#include "mm/reclaim/supply.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/evict.h"
#include "mm/records/frame.h"
#include "mm/records/hold.h"
#include "mm/records/page.h"
#include "mm/records/wait.h"

static struct mm_set *donor_for(struct mm_set *needy)
{
    struct mm_set *donor = needy;

    if (needy->held >= needy->quota)
        return needy;
    MM_EACH_SET (set)
        if (set->held && (!donor->held || set->held + donor->quota > donor->held + set->quota))
            donor = set;
    /* Minimums can make the quotas add up to more than there is. Then a set within its own yields only to a smaller. */
    return donor->held > donor->quota || donor->held > needy->held ? donor : needy;
}

static struct mm_frame *from_pool(struct mm_set *set, struct mm_set *donor)
{
    struct mm_page *evicted = NULL;
    struct mm_frame *frame = mm_frame_take_pooled(set, donor, &evicted);

    if (frame)
        mm_page_shrink_if_zero(evicted);
    return frame;
}

static MM_NOINLINE struct mm_frame *from_donor(struct mm_set *set)
{
    for (;;) {
        struct mm_set *donor = donor_for(set);
        if (!mm_list_empty(&donor->pool))
            return from_pool(set, donor);
        donor->taken += !donor->taken;
        if (!mm_may_evict()) {
            mm_wake_daemon();
            return NULL;
        }

        const uint32_t wanted = mm_max(donor->pool_target, 1);
        const bool evicted = donor->evicted < wanted && mm_evict_some(donor, wanted - donor->evicted);
        mm_io_dispatch(); /* a policy may have started writes even if nothing could be evicted */
        if (!evicted)
            return NULL;
        if (set->held < set->quota && !mm_list_empty(&mm.free))
            return mm_frame_take_free(set);
    }
}

struct mm_frame *mm_supply(struct mm_set *set)
{
    struct mm_frame *frame = set->held < set->quota ? mm_frame_take_free(set) : from_pool(set, set);

    return frame ? frame : from_donor(set);
}

/* Whether one of the set's frames is on its way to being ready. If so, no fault may take its page back meanwhile. */
static bool await_laundry(struct mm_set *set)
{
    set->laundry_awaited |= set->evicted != 0;
    return set->evicted;
}

/* Any frame at all, whatever the quotas: an instruction must be able to finish. */
static struct mm_frame *from_anyone(struct mm_set *needy, bool *coming)
{
    for (bool changed = true; changed; mm_io_dispatch()) {
        struct mm_frame *frame = mm_frame_take_free(needy);
        MM_EACH_SET (set)
            frame = frame ? frame : from_pool(needy, set);
        if (frame)
            return frame;
        MM_EACH_SET (set)
            *coming = *coming || await_laundry(set);
        if (*coming)
            return NULL;
        changed = mm_arrivals_drop_all();
        MM_EACH_SET (set)
            changed = changed || mm_evict_some(set, 1);
        /* One set's attempt may have given an unwritable page back to a set that was tried before it. */
        MM_EACH_SET (set)
            changed = changed || set->policy.pages;
    }
    return NULL;
}

static bool is_older(const struct mm_thread *thread, const struct mm_thread *other)
{
    return mm_ticket_is_older(thread->ticket, other->ticket);
}

static struct mm_thread *youngest_holder(const struct mm_thread *but)
{
    struct mm_thread *youngest = NULL;

    MM_EACH_BY (struct mm_thread, holder, &mm.holders, in_holders)
        if (holder != but && (!youngest || is_older(youngest, holder)))
            youngest = holder;
    return youngest;
}

/* Whether pins are what memory is full of, and the thread of one is free to undo it. */
static bool unpin_may_come(const struct mm_thread *thread)
{
    if (!mm_list_empty(&mm.unwritable) || !mm_list_empty(&mm.write_failed))
        return false;
    MM_EACH (struct mm_pin_state, pin, &mm.pins)
        if (pin->thread != thread && (!pin->thread || pin->thread->wait != MM_WAIT_FRAME))
            return true;
    return false;
}

static enum mm_fault_result give_up(struct mm_thread *thread)
{
    thread->retried_writeback = false;
    if (!mm_list_empty(&mm.write_failed))
        return mm_short_of(thread, MM_SHORT_OF_WRITEBACK);
    if (!mm_list_empty(&mm.unwritable))
        return mm_short_of(thread, mm.swap.refused ? MM_SHORT_OF_STORE : MM_SHORT_OF_SWAP);
    return MM_FAULT_TOO_FEW_FRAMES;
}

/*
 * Every frame is wired, unwritable or in a transfer. The instruction that has waited longest goes first:
 * it takes what younger ones hold, and they wait for it. So one thread always gets on.
 */
static MM_COLD struct mm_frame *last_resort(struct mm_thread *thread, enum mm_fault_result *result)
{
    for (;;) {
        bool coming = false;
        struct mm_frame *frame = from_anyone(thread->space->set, &coming);
        if (frame)
            return frame;

        struct mm_thread *youngest = youngest_holder(thread);
        if (coming || mm.io.pages || (youngest ? is_older(youngest, thread) : unpin_may_come(thread))) {
            *result = mm_wait_for_frame(thread, true);
            return NULL;
        }
        if (youngest) {
            youngest->preempted = true;
            mm_holds_release(youngest);
        } else if (thread->stale_holds) {
            thread->stale_holds = false;
            mm_holds_release(thread);
            if (!mm.serving)
                mm_wake_first_waiter(); /* it may have been waiting for these holds to end */
        } else if (!mm_list_empty(&mm.write_failed) && !thread->retried_writeback) {
            thread->retried_writeback = true;
            while (!mm_list_empty(&mm.write_failed))
                mm_frame_reseat(mm_frame_at(mm.write_failed.next));
        } else {
            *result = give_up(thread);
            return NULL;
        }
    }
}

static MM_NOINLINE struct mm_frame *wait_or_take(struct mm_thread *thread, enum mm_fault_result *result)
{
    if (!await_laundry(donor_for(thread->space->set)) && mm_may_evict())
        return last_resort(thread, result);
    *result = mm_wait_for_frame(thread, mm.config.alloc == MM_ALLOC_GLOBAL);
    return NULL;
}

struct mm_frame *mm_supply_thread(struct mm_thread *thread, enum mm_fault_result *result)
{
    struct mm_frame *frame = mm_supply(thread->space->set);

    return frame ? frame : wait_or_take(thread, result);
}

MM_COLD bool mm_supply_must_yield(struct mm_thread *thread)
{
    MM_EACH_BY (struct mm_thread, holder, &mm.holders, in_holders)
        if (is_older(holder, thread))
            return true;
    thread->preempted = false;
    return false;
}
