/*
 * ws, working set: each tick stamps the accessed pages with their task's virtual time and clears the
 * bits. A page whose stamp is more than `tau` old has left the working set. The victim is the oldest
 * page that is not accessed, so it is outside the working set whenever any page is. If every page is
 * accessed, the victim is a random one, clean if possible. A new page is stamped when it is loaded.
 *
 * Cost: O(log n) a fault, amortized over the references that set the bits; O(n) a tick; 32 bytes a frame.
 */
#include "lib/note.h"
#include "lib/ranking.h"
#include "lib/sums.h"
#include "lib/urns.h"

enum { CLEAN, DIRTY };

struct ws {
    struct mm_ranking ranking; /* a page's value is its stamp */
    struct mm_urns urns;
};

static uint32_t age_of(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_seat_age(policy, seat, mm_ranking_value(policy, seat));
}

static uint32_t ws_rank(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_seat_accessed(policy, seat) ? UINT32_MAX : INT32_MAX - age_of(policy, seat);
}

static uint32_t urn_of(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_seat_dirty(policy, seat) ? DIRTY : CLEAN;
}

static void ws_start(struct mm_policy *policy)
{
    mm_ranking_start(policy, ws_rank);
    mm_urns_start(&((struct ws *)policy)->urns, policy);
}

static void ws_admit(struct mm_policy *policy, mm_seat_t seat)
{
    mm_ranking_add(policy, seat, mm_seat_time(policy, seat));
    mm_urns_add(&((struct ws *)policy)->urns, seat, CLEAN);
}

static mm_seat_t ws_victim(struct mm_policy *policy)
{
    const mm_seat_t oldest = mm_ranking_victim(policy);

    return mm_seat_accessed(policy, oldest) ? mm_urns_draw(&((struct ws *)policy)->urns, policy, urn_of) : oldest;
}

static void ws_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    mm_ranking_remove(policy, seat, evicted);
    mm_urns_remove(&((struct ws *)policy)->urns, seat);
}

static void stamp_if_accessed(struct mm_policy *policy, mm_seat_t seat)
{
    if (mm_seat_take_accessed(policy, seat))
        mm_ranking_values(policy)[seat] = mm_seat_time(policy, seat);
}

static void ws_tick(struct mm_policy *policy)
{
    mm_ranking_tick(policy, stamp_if_accessed);
}

static void ws_cleaned(struct mm_policy *policy, mm_seat_t seat)
{
    mm_urns_move(&((struct ws *)policy)->urns, seat, CLEAN);
}

static void ws_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const uint32_t age = age_of(policy, seat);

    mm_note_number(note, age > policy->params->tau ? "old" : "", age);
}

static bool ws_consistent(const struct mm_policy *policy)
{
    return mm_ranking_consistent(policy) && mm_urns_consistent(&((const struct ws *)policy)->urns, policy);
}

static const char *ws_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    if (mm_seat_accessed(policy, choice->victim))
        return mm_seat_dirty(policy, choice->victim)
                   ? "every page had A and D set; the draw took {victim}"
                   : "every page had A set; the draw among the clean ones took {victim}";
    mm_ranking_find_ties(policy, choice);
    if (age_of(policy, choice->victim) > policy->params->tau)
        return "{victim} had been longest out of the working set{ties}";
    return "no page was older than tau; {victim} was the oldest with A clear{ties}";
}

const struct mm_policy_class mm_policy_ws = {
    .name = "ws",
    .summary = "the page that has been longest out of its task's working set",
    .legend = "ticks since its stamp, marked old beyond tau",
    .size = sizeof(struct ws),
    .needs = MM_NEEDS_TICKS,
    .start = ws_start,
    .admit = ws_admit,
    .victim = ws_victim,
    .remove = ws_remove,
    .tick = ws_tick,
    .cleaned = ws_cleaned,
    .describe = ws_describe,
    .consistent = ws_consistent,
    .explain = ws_explain,
};
