/*
 * nfu, not frequently used: each tick adds a page's accessed bit to its count and clears the bit.
 * The victim has the lowest count plus bit. A new page has count 0; ties go to the page loaded first.
 *
 * Cost: O(log n) a fault, amortized over the references that set the bits; O(n) a tick; 24 bytes a frame.
 */
#include "lib/ranking.h"

static uint32_t nfu_rank(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_ranking_value(policy, seat) + mm_seat_accessed(policy, seat);
}

static void nfu_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, nfu_rank);
}

static void count_use(struct mm_policy *policy, mm_seat_t seat)
{
    if (mm_seat_take_accessed(policy, seat))
        mm_ranking_count(policy, seat);
}

static void nfu_tick(struct mm_policy *policy)
{
    mm_ranking_tick(policy, count_use);
}

static const char *nfu_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_ranking_find_ties(policy, choice);
    return "{victim} had the lowest count plus A, {note} + {accessed}{ties}";
}

const struct mm_policy_class mm_policy_nfu = {
    .name = "nfu",
    .summary = "the page that was accessed in the fewest ticks",
    .legend = "ticks in which it was accessed",
    .needs = MM_NEEDS_TICKS,
    MM_RANKING_HOOKS,
    .start = nfu_start,
    .tick = nfu_tick,
    .describe = mm_ranking_describe,
    .explain = nfu_explain,
};
