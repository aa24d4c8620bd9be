#include "mm/reclaim/supply.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/evict.h"
#include "mm/records/frame.h"
#include "mm/records/wait.h"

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

static MM_NOINLINE struct mm_frame *from_donor(struct mm_set *set)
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
        changed = mm_arrivals_scan(true);
        MM_EACH_SET (set)
            changed = changed || mm_evict_some(set, 1, false);
        /* One set's attempt may have given an unwritable page back to a set that was tried before it. */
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
 * Every frame is held, locked or unwritable. The instruction that has waited longest goes first: it takes
 * what younger ones hold, and they wait for it. So one task always gets on.
 */
static MM_COLD struct mm_frame *last_resort(struct mm_space *space, enum mm_fault_result *result)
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
            *result = mm_list_empty(&mm.unwritable) ? MM_FAULT_TOO_FEW_FRAMES : MM_FAULT_NO_MEMORY;
            return NULL;
        }
        youngest->fault.preempted = true;
        mm_holds_release(youngest);
    }
}

MM_COLD bool mm_supply_must_yield(struct mm_space *space)
{
    MM_EACH_SPACE (other)
        if (other->hold_count && is_older(other, space))
            return true;
    space->fault.preempted = false;
    return false;
}

struct mm_frame *mm_supply_fault(struct mm_space *space, enum mm_fault_result *result)
{
    struct mm_frame *frame = mm_supply(space->set);

    return frame ? frame : last_resort(space, result);
}
