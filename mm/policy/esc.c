/*
 * esc, enhanced second chance: clock that would rather evict a clean page, which costs no write.
 *
 *   Round 1: one turn from the hand, changing nothing, for a page that is neither accessed nor dirty.
 *   Round 2: one turn for a page that is not accessed, clearing the bit of each page that it passes.
 *   Repeat. The hand stops one past the victim.
 *
 * Round 1 need not walk. A page can be unaccessed and clean only if it is new or we cleared one of
 * its bits, so a bitmap holds those candidates, and each is dropped when it proves to have been used.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 4 bits a frame.
 */
#include "lib/bitmap.h"
#include "lib/sums.h"

struct esc {
    struct mm_policy policy;
    mm_seat_t hand;
    struct mm_bitmap candidates;
};

static void esc_start(struct mm_policy *policy)
{
    mm_bitmap_start(&((struct esc *)policy)->candidates, policy);
}

static void add_candidate(struct mm_policy *policy, mm_seat_t seat)
{
    mm_bitmap_add(&((struct esc *)policy)->candidates, seat);
}

static bool is_unused_and_clean(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_seat_used(policy, seat) && !mm_seat_accessed(policy, seat) && !mm_seat_dirty(policy, seat);
}

static mm_seat_t round_one(struct esc *esc)
{
    for (mm_seat_t seat = esc->hand;; mm_bitmap_remove(&esc->candidates, seat)) {
        if (!mm_bitmap_has(&esc->candidates, seat))
            seat = mm_bitmap_next(&esc->candidates, seat, esc->policy.seats);
        if (seat == MM_NO_SEAT || is_unused_and_clean(&esc->policy, seat))
            return seat;
    }
}

static mm_seat_t round_two(struct esc *esc)
{
    struct mm_policy *policy = &esc->policy;
    mm_seat_t seat = esc->hand;

    do {
        if (mm_seat_used(policy, seat)) {
            if (!mm_seat_take_accessed(policy, seat))
                return seat;
            if (!mm_seat_dirty(policy, seat))
                add_candidate(policy, seat);
        }
        seat = mm_seat_after(policy, seat);
    } while (seat != esc->hand);
    return MM_NO_SEAT;
}

static mm_seat_t esc_victim(struct mm_policy *policy)
{
    struct esc *esc = (struct esc *)policy;
    mm_seat_t victim;

    do {
        victim = round_one(esc);
        if (victim == MM_NO_SEAT)
            victim = round_two(esc);
    } while (victim == MM_NO_SEAT);
    esc->hand = mm_seat_after(policy, victim);
    return victim;
}

static mm_seat_t esc_hand(const struct mm_policy *policy)
{
    return ((const struct esc *)policy)->hand;
}

static bool esc_consistent(const struct mm_policy *policy)
{
    for (mm_seat_t seat = 0; seat < policy->seats; seat++)
        if (is_unused_and_clean(policy, seat) && !mm_bitmap_has(&((const struct esc *)policy)->candidates, seat))
            return false;
    return true;
}

static const char *esc_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    const bool dirty = mm_seat_dirty(policy, choice->victim);

    if (choice->came_round && dirty)
        return "every page had A and D set; round 2 cleared A on {cleared}; the next round 2 took {victim}";
    if (choice->came_round)
        return "every page had A set; round 2 cleared A on {cleared}; the next round 1 took {victim}, the first clean "
               "page";
    if (dirty)
        return "round 1 found no page with A and D clear; round 2 {sweep}";
    return "round 1 took {victim}, the first page with A and D clear";
}

const struct mm_policy_class mm_policy_esc = {
    .name = "esc",
    .summary = "enhanced second chance: clock that looks for a clean page first",
    .size = sizeof(struct esc),
    .start = esc_start,
    .admit = add_candidate,
    .victim = esc_victim,
    .cleaned = add_candidate,
    .hand = esc_hand,
    .consistent = esc_consistent,
    .explain = esc_explain,
};
