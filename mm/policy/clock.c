/*
 * clock: the victim is the first page at the hand whose accessed bit is clear. The hand clears the
 * bit of each page that it passes, and stops one past the victim.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; nothing a frame.
 */
#include "lib/sums.h"

struct clock {
    struct mm_policy policy;
    mm_seat_t hand;
};

static mm_seat_t clock_victim(struct mm_policy *policy)
{
    struct clock *clock = (struct clock *)policy;

    for (;;) {
        const mm_seat_t seat = clock->hand;
        clock->hand = mm_seat_after(policy, seat);
        if (mm_seat_used(policy, seat) && !mm_seat_take_accessed(policy, seat))
            return seat;
    }
}

static mm_seat_t clock_hand(const struct mm_policy *policy)
{
    return ((const struct clock *)policy)->hand;
}

const struct mm_policy_class mm_policy_clock = {
    .name = "clock",
    .summary = "the first page at the hand that was not accessed since the hand last passed",
    .size = sizeof(struct clock),
    .victim = clock_victim,
    .hand = clock_hand,
};
