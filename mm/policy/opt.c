/*
 * opt, Belady's optimum: the victim is the page whose next reference is farthest away. No policy
 * has fewer faults, but only a replay knows the future. Of the pages that are never referenced
 * again, the one loaded first goes first.
 *
 * Cost: O(log n) a fault and a reference; nothing a tick; 24 bytes a frame.
 */
#include "lib/note.h"
#include "lib/ranking.h"

/* A page's value is the position of its next reference. */
static uint32_t opt_rank(const struct mm_policy *policy, mm_seat_t seat)
{
    return MM_NEVER - mm_ranking_value(policy, seat);
}

static void opt_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, opt_rank);
}

static void opt_referenced(struct mm_policy *policy, mm_seat_t seat)
{
    mm_ranking_values(policy)[seat] = mm_seat_next_use(policy, seat);
    mm_ranking_update(policy, seat);
}

static void opt_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const uint32_t next_use = mm_ranking_value(policy, seat);

    if (next_use == MM_NEVER)
        mm_note_text(note, "never");
    else
        mm_note_number(note, "", next_use + 1);
}

static const char *opt_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_ranking_find_ties(policy, choice);
    if (mm_ranking_value(policy, choice->victim) == MM_NEVER)
        return "{victim} is never used again{ties}";
    return "{victim} is not used again until step {note}, later than any other page";
}

const struct mm_policy_class mm_policy_opt = {
    .name = "opt",
    .summary = "the page whose next reference is farthest away",
    .legend = "the step of its next reference",
    .needs = MM_NEEDS_REFERENCES | MM_NEEDS_FUTURE,
    MM_RANKING_HOOKS,
    .start = opt_start,
    .referenced = opt_referenced,
    .describe = opt_describe,
    .explain = opt_explain,
};
