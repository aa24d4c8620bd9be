/*
 * lfu-decay: lfu, but each tick halves every count, so a page that was busy long ago does not stay
 * for ever. Ties go to the page loaded first.
 *
 * Cost: O(1) a reference; O(log n) a fault, amortized over references; O(n) a tick; 24 bytes a frame.
 */
#include "lib/ranking.h"

static void lfu_decay_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, mm_ranking_value);
}

static void halve_count(struct mm_policy *policy, mm_seat_t seat)
{
    mm_ranking_values(policy)[seat] /= 2;
}

static void lfu_decay_tick(struct mm_policy *policy)
{
    mm_ranking_tick(policy, halve_count);
}

static const char *lfu_decay_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_ranking_find_ties(policy, choice);
    return "{victim} had the lowest count, {note}{ties}";
}

const struct mm_policy_class mm_policy_lfu_decay = {
    .name = "lfu-decay",
    .summary = "the page with the fewest references, where each tick halves the counts",
    .legend = "references, halved at each tick",
    .needs = MM_NEEDS_REFERENCES | MM_NEEDS_TICKS,
    MM_RANKING_HOOKS,
    .start = lfu_decay_start,
    .referenced = mm_ranking_count,
    .tick = lfu_decay_tick,
    .describe = mm_ranking_describe,
    .explain = lfu_decay_explain,
};
