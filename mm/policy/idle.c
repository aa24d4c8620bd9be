/*
 * idle: the victim is the page that has gone the most ticks without a reference. A tick zeroes the
 * count of a page that was accessed, adds 1 to the others, and clears the bits. Pages accessed since
 * the last tick come last, whatever their counts. Ties go to the page loaded first.
 *
 * Cost: O(log n) a fault, amortized over the references that set the bits; O(n) a tick; 24 bytes a frame.
 */
#include "lib/ranking.h"

static uint32_t idle_rank(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_seat_accessed(policy, seat) ? UINT32_MAX : UINT32_MAX - 1 - mm_ranking_value(policy, seat);
}

static void idle_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, idle_rank);
}

static void count_idle_tick(struct mm_policy *policy, mm_seat_t seat)
{
    if (mm_seat_take_accessed(policy, seat))
        mm_ranking_values(policy)[seat] = 0;
    else
        mm_ranking_count(policy, seat);
}

static void idle_tick(struct mm_policy *policy)
{
    mm_ranking_tick(policy, count_idle_tick);
}

static const char *idle_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    if (mm_seat_accessed(policy, choice->victim))
        return "every page had A set, and {victim} was loaded first";
    mm_ranking_find_ties(policy, choice);
    return "{victim} had gone the most ticks without a reference, {note}{ties}";
}

const struct mm_policy_class mm_policy_idle = {
    .name = "idle",
    .summary = "the page that has gone the most ticks without a reference",
    .legend = "ticks without a reference",
    .needs = MM_NEEDS_TICKS,
    MM_RANKING_HOOKS,
    .start = idle_start,
    .tick = idle_tick,
    .describe = mm_ranking_describe,
    .explain = idle_explain,
};
