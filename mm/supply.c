/*
 * Where the next frame comes from.
 *
 * A set below its quota takes a free frame, or else one from the set that is furthest above its own.
 * A set at its quota reuses one of its own. Under global replacement there is one set, whose quota is
 * every frame. The donor gives the oldest frame of its pool, and evicts when the pool is empty.
 */
#include "mm/internal.h"

static struct mm_set *furthest_above_quota(struct mm_set *needy)
{
    struct mm_set *donor = needy;

    MM_EACH_SET (set)
        if (set->held && (!donor->held || set->held + donor->quota > donor->held + set->quota))
            donor = set;
    /* Minimums can make the quotas add up to more than there is. Then a set within its own yields only to a smaller. */
    return donor->held > donor->quota || donor->held > needy->held ? donor : needy;
}

static struct mm_frame *ready_frame(struct mm_set *set)
{
    return set->held < set->quota ? mm_frame_take_free(set) : mm_frame_take_pooled(set, set);
}

static MM_APART struct mm_frame *from_donor(struct mm_set *set)
{
    for (;;) {
        struct mm_set *donor = set->held < set->quota ? furthest_above_quota(set) : set;
        if (!mm_list_empty(&donor->pool))
            return mm_frame_take_pooled(set, donor);

        const uint32_t wanted = mm_max(donor->pool_target, 1);
        const bool evicted = donor->evicted < wanted && mm_evict_some(donor, wanted - donor->evicted, false);
        mm_io_dispatch(); /* a policy may have started writes even if nothing could be evicted */
        if (!evicted)
            return NULL;
        if (set->held < set->quota && !mm_list_empty(&mm.free))
            return mm_frame_take_free(set);
    }
}

/* A loose frame without a page, within the rules above. NULL when that takes a wait, or cannot be done. */
struct mm_frame *mm_supply(struct mm_set *set)
{
    struct mm_frame *frame = ready_frame(set);

    return frame ? frame : from_donor(set);
}

/* Any frame at all, whatever the quotas: an instruction must be able to finish. */
static struct mm_frame *from_anyone(struct mm_set *needy)
{
    for (bool changed = true; changed && !mm.io.pages; mm_io_dispatch()) {
        struct mm_frame *frame = mm_frame_take_free(needy);
        MM_EACH_SET (set)
            frame = frame ? frame : mm_frame_take_pooled(needy, set);
        if (frame)
            return frame;
        changed = mm_arrivals_settle(true);
        MM_EACH_SET (set)
            changed = changed || mm_evict_some(set, 1, false);
        /* One set's attempt may have given a stuck page back to a set that was tried before it. */
        MM_EACH_SET (set)
            changed = changed || set->policy.pages;
    }
    return NULL;
}

static bool is_older(const struct mm_space *space, const struct mm_space *other)
{
    return (int32_t)(space->fault.ticket - other->fault.ticket) < 0;
}

/*
 * Every frame is held, locked or stuck. The instruction that has waited longest goes first: it takes
 * what younger ones hold, and they wait for it. So one task always gets on.
 */
static MM_RARE struct mm_frame *last_resort(struct mm_space *space, enum mm_fault_result *result)
{
    for (;;) {
        struct mm_frame *frame = from_anyone(space->set);
        if (frame)
            return frame;

        struct mm_space *youngest = NULL;
        MM_EACH_SPACE (other)
            if (other != space && other->hold_count && (!youngest || is_older(youngest, other)))
                youngest = other;
        if (mm.io.pages || (youngest && is_older(youngest, space))) {
            *result = mm_wait(space, MM_WAIT_FRAME, NULL);
            return NULL;
        }
        if (!youngest) {
            *result = mm_list_empty(&mm.stuck) ? MM_FAULT_TOO_FEW_FRAMES : MM_FAULT_NO_MEMORY;
            return NULL;
        }
        youngest->fault.robbed = true;
        mm_holds_release(youngest);
    }
}

/* Whether a robbed instruction has to wait on. If it did not, it could take its frames back for ever. */
MM_RARE bool mm_supply_must_yield(struct mm_space *space)
{
    MM_EACH_SPACE (other)
        if (other->hold_count && is_older(other, space))
            return true;
    space->fault.robbed = false;
    return false;
}

/* A frame for the space's fault, or NULL and what the fault returns. */
struct mm_frame *mm_supply_fault(struct mm_space *space, enum mm_fault_result *result)
{
    struct mm_frame *frame = mm_supply(space->set);

    return frame ? frame : last_resort(space, result);
}

/* A page that was only ever read is still all zeros, so it needs no place at all. */
static MM_RARE bool drop_zero_page(void)
{
    for (uint32_t tried = 0; tried < mm.config.frames; tried++) {
        struct mm_frame *frame = &mm.frames[mm.zero_cursor];
        mm.zero_cursor = (mm.zero_cursor + 1) % mm.config.frames;
        if (frame->page && mm_page_is_anonymous(frame->page) && !mm_page_has_slot(frame->page) &&
            !mm_frame_test(frame, MM_DIRTY) && mm_evict_unwanted(frame, true))
            return true;
    }
    return false;
}

/* Whether memory and swap can take one more anonymous page. If not, what the fault returns. */
bool mm_supply_commit(struct mm_space *space, enum mm_fault_result *result)
{
    while (mm.committed >= mm.capacity) {
        if (drop_zero_page())
            continue;
        *result = mm.io.pages ? mm_wait(space, MM_WAIT_FRAME, NULL) : MM_FAULT_NO_MEMORY;
        return false;
    }
    return true;
}

/* Evicts until the pool is full. */
MM_APART void mm_supply_top_up(struct mm_set *set, bool by_daemon)
{
    const uint32_t in_use = set->held - set->evicted, allowed = set->quota - set->pool_target;

    /* With swap full, evicting ahead of need would only drive out the few clean pages. */
    if (in_use > allowed && (mm_list_empty(&mm.stuck) || mm.swap.free)) {
        mm_evict_some(set, in_use - allowed, by_daemon);
        mm_io_dispatch();
    }
}

/* Faults can outrun the daemon. One that finds half of the pool gone refills it, in one batch. */
void mm_supply_keep_up(struct mm_set *set)
{
    if (set->held - set->evicted > set->refill_above)
        mm_supply_top_up(set, false);
}
