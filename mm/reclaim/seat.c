/* What a policy may ask of the pager. <secondhand/policy.h> describes each call. */
#include "mm/reclaim/clean.h"
#include "mm/records/bits.h"
#include "mm/records/metadata.h"

static struct mm_set *set_of(const struct mm_policy *policy)
{
    return MM_CONTAINER(policy, struct mm_set, policy);
}

static struct mm_frame *frame_in(const struct mm_policy *policy, mm_seat_t seat)
{
    return set_of(policy)->seats[seat];
}

uint32_t mm_policy_random(struct mm_policy *policy, uint32_t bound)
{
    return (uint32_t)((uint64_t)mm_random(&set_of(policy)->random) * bound >> 32);
}

bool mm_seat_used(const struct mm_policy *policy, mm_seat_t seat)
{
    return frame_in(policy, seat) != NULL;
}

MM_FLATTEN bool mm_seat_accessed(const struct mm_policy *policy, mm_seat_t seat)
{
    set_of(policy)->looks++;
    return mm_frame_test(frame_in(policy, seat), MM_ACCESSED);
}

MM_FLATTEN bool mm_seat_take_accessed(struct mm_policy *policy, mm_seat_t seat)
{
    set_of(policy)->looks++;
    return mm_frame_take_bit(frame_in(policy, seat), MM_ACCESSED);
}

bool mm_seat_dirty(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_frame_test(frame_in(policy, seat), MM_DIRTY);
}

bool mm_seat_clean(struct mm_policy *policy, mm_seat_t seat)
{
    return mm_clean(frame_in(policy, seat));
}

mm_page_id_t mm_seat_page(const struct mm_policy *policy, mm_seat_t seat)
{
    return frame_in(policy, seat)->page->id;
}

/* A page that no task has ages by the wall clock. */
uint32_t mm_seat_time(const struct mm_policy *policy, mm_seat_t seat)
{
    const struct mm_entry *sharer = frame_in(policy, seat)->page->sharers;

    return sharer ? sharer->space->time : mm.ticks;
}

uint32_t mm_seat_next_use(const struct mm_policy *policy, mm_seat_t seat)
{
    MM_ASSERT(mm_seat_used(policy, seat));
    return mm.next_use;
}
