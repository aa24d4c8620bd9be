/*
 * lfu, least frequently used: the victim is the page with the fewest references since it was
 * loaded, the faulting one and repeats included. Ties go to the page loaded first.
 *
 * Cost: O(1) a reference; O(log n) a fault, amortized over references; nothing a tick; 24 bytes a frame.
 */
#include "lib/ranking.h"

static void lfu_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, mm_ranking_value);
}

static const char *lfu_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_ranking_find_ties(policy, choice);
    return "{victim} had the fewest references, {note}{ties}";
}

const struct mm_policy_class mm_policy_lfu = {
    .name = "lfu",
    .summary = "the page with the fewest references since it was loaded",
    .legend = "references since it was loaded",
    .needs = MM_NEEDS_REFERENCES,
    MM_RANKING_HOOKS,
    .start = lfu_start,
    .referenced = mm_ranking_count,
    .describe = mm_ranking_describe,
    .explain = lfu_explain,
};
