/*
 * aging: each tick shifts a page's history right, puts the accessed bit in at the top and clears it.
 * The victim has the lowest history, with the present bit counted above the top one. The history has
 * `aging_bits` bits and starts at 0. Ties go to the page loaded first.
 *
 * Cost: O(log n) a fault, amortized over the references that set the bits; O(n) a tick; 24 bytes a frame.
 */
#include "lib/note.h"
#include "lib/ranking.h"

static uint32_t aging_rank(const struct mm_policy *policy, mm_seat_t seat)
{
    return (uint32_t)mm_seat_accessed(policy, seat) << policy->params->aging_bits | mm_ranking_value(policy, seat);
}

static void aging_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, aging_rank);
}

static void shift_history(struct mm_policy *policy, mm_seat_t seat)
{
    uint32_t *history = &mm_ranking_values(policy)[seat];

    *history = *history >> 1 | (uint32_t)mm_seat_take_accessed(policy, seat) << (policy->params->aging_bits - 1);
}

static void aging_tick(struct mm_policy *policy)
{
    mm_ranking_tick(policy, shift_history);
}

static void aging_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    mm_note_binary(note, mm_ranking_value(policy, seat), policy->params->aging_bits);
}

static const char *aging_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_ranking_find_ties(policy, choice);
    return "{victim} had the lowest history, {note} with A={accessed}{ties}";
}

const struct mm_policy_class mm_policy_aging = {
    .name = "aging",
    .summary = "the page with the lowest history of accessed bits, one for each recent tick",
    .legend = "the accessed bit at each recent tick, the latest first",
    .needs = MM_NEEDS_TICKS,
    MM_RANKING_HOOKS,
    .start = aging_start,
    .tick = aging_tick,
    .describe = aging_describe,
    .explain = aging_explain,
};
