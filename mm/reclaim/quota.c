/*
 * Frame allocation: each task's quota under local replacement.
 *
 *   equal         the same for all
 *   proportional  by the pages that it has touched
 *   ws            its working set, and a margin to grow in
 *   pff           more when it faults above pff_high in a tick of its time, less when below pff_low
 *
 * When the demands of ws or pff do not fit, the largest are cut to one level, so a greedy task cannot
 * take from a modest one. No quota is below what one instruction needs.
 */
#include "mm/reclaim/workingset.h"
#include "mm/records/frame.h"
#include "mm/records/set.h"

enum { FIRST_SEATS = 64 };

static uint32_t with_margin(uint32_t pages)
{
    return pages + pages / 4 + MM_INSTRUCTION_PAGES;
}

static uint32_t demand(const struct mm_space *space)
{
    if (space->load == MM_LOAD_SUSPENDED)
        return 0;
    switch (mm.config.alloc) {
    case MM_ALLOC_PROPORTIONAL:
        return space->pages + MM_INSTRUCTION_PAGES;
    case MM_ALLOC_WS:
        return with_margin(mm_working_set(space));
    case MM_ALLOC_PFF:
        return mm_max(space->pff_frames, MM_INSTRUCTION_PAGES);
    default:
        return mm.config.frames;
    }
}

static uint64_t demands_up_to(uint32_t level)
{
    uint64_t sum = 0;

    MM_EACH_SPACE (space)
        sum += mm_min(space->demand, level);
    return sum;
}

/* The highest level to which the demands can be cut and still fit. */
static uint32_t fair_level(void)
{
    uint32_t low = 0, high = mm.config.frames;

    while (low < high) {
        const uint32_t middle = high - (high - low) / 2;
        if (demands_up_to(middle) <= mm.config.frames)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* A quota's share of the pool, which must leave it the frames of one instruction. */
static uint32_t pool_share(uint32_t quota)
{
    const uint32_t share = (uint32_t)((uint64_t)mm.config.pool * quota / mm.config.frames);

    return mm_min(share, quota - mm_min(quota, MM_INSTRUCTION_PAGES));
}

static void grant(struct mm_space *space, uint32_t quota)
{
    const uint32_t old = space->set->quota;

    space->counters.count[MM_COUNT_quota_grown] += quota - mm_min(quota, old);
    space->counters.count[MM_COUNT_quota_shrunk] += old - mm_min(quota, old);
    mm_set_quota(space->set, quota, pool_share(quota));
}

static void divide(void)
{
    MM_EACH_SPACE (space)
        space->demand = demand(space);

    const uint32_t level = fair_level(), least = mm_min(MM_INSTRUCTION_PAGES, mm.config.frames);
    const uint64_t total = demands_up_to(UINT32_MAX);
    MM_EACH_SPACE (space) {
        if (!space->demand || !total)
            grant(space, 0);
        else if (mm.config.alloc == MM_ALLOC_PROPORTIONAL)
            grant(space, mm_max(least, (uint32_t)((uint64_t)mm.config.frames * space->demand / total)));
        else
            grant(space, mm_max(least, mm_min(space->demand, level)));
    }
}

/* The task wants a frame. One that grows fast should not have to wait for the next tick. */
static void note_fault(struct mm_space *space)
{
    const struct mm_set *set = space->set;

    if (++space->pff_faults > mm.config.pff_high && set->held + set->pool_target >= set->quota) {
        space->pff_frames = mm_min(with_margin(mm_min(set->quota, space->pages)), mm.config.frames);
        space->pff_faults = 0;
        space->pff_grew = true;
    }
    if (demand(space) > space->demand + space->demand / 8)
        divide();
}

/* The task was running at this tick. A quiet one gives up an eighth, but keeps what it is seen to use. */
static void note_tick(struct mm_space *space)
{
    if (!space->pff_grew && space->pff_faults < mm.config.pff_low) {
        const uint32_t least = mm_min(space->pff_frames, with_margin(mm_working_set(space)));
        space->pff_frames = mm_max(least, space->pff_frames - (space->pff_frames + 7) / 8);
    }
    space->pff_faults = 0;
    space->pff_grew = false;
}

static bool join(struct mm_space *space)
{
    space->set = mm_set_create(mm_min(FIRST_SEATS, mm.config.frames));
    return space->set != NULL;
}

static void pass_on(struct mm_frame *frame)
{
    const bool listed = frame->state == MM_FRAME_SEATED || frame->state == MM_FRAME_COLD || mm_frame_is_evicted(frame);

    if (listed)
        mm_frame_isolate(frame);
    mm_frame_recharge(frame, mm.common_set);
    if (listed)
        mm_frame_seat(frame);
}

/* The frames that an ending task still holds have pages that others share. They pass to the common set. */
static void leave(struct mm_space *space)
{
    struct mm_set *set = space->set;

    for (mm_seat_t seat = 0; set->policy.pages; seat++)
        if (set->seats[seat])
            pass_on(set->seats[seat]);
    while (!mm_list_empty(&set->pool))
        pass_on(mm_frame_at(set->pool.next));
    for (struct mm_frame *frame = mm.frames; set->held; frame++)
        if (frame->set == set)
            pass_on(frame);
    mm_set_destroy(set);
}

const struct mm_quota_part mm_part_quotas = {join, leave, divide, note_fault, note_tick};
