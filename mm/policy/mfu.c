/*
 * mfu, most frequently used: the victim is the page with the most references since it was loaded,
 * on the theory that a page with few has only just arrived. Ties go to the page loaded first.
 *
 * Cost: O(log n) a fault and a reference; nothing a tick; 24 bytes a frame.
 */
#include "lib/ranking.h"

static uint32_t mfu_rank(const struct mm_policy *policy, mm_seat_t seat)
{
    return UINT32_MAX - mm_ranking_value(policy, seat);
}

static void mfu_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, mfu_rank);
}

static void mfu_referenced(struct mm_policy *policy, mm_seat_t seat)
{
    mm_ranking_count(policy, seat);
    mm_ranking_update(policy, seat);
}

static const char *mfu_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_ranking_find_ties(policy, choice);
    return "{victim} had the most references, {note}{ties}";
}

const struct mm_policy_class mm_policy_mfu = {
    .name = "mfu",
    .summary = "the page with the most references since it was loaded",
    .legend = "references since it was loaded",
    .needs = MM_NEEDS_REFERENCES,
    MM_RANKING_HOOKS,
    .start = mfu_start,
    .referenced = mfu_referenced,
    .describe = mm_ranking_describe,
    .explain = mfu_explain,
};
