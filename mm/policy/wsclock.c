/*
 * wsclock: the working set, kept by a hand instead of a sweep at each tick. At the hand,
 *
 *   an accessed page loses the bit and is stamped with its task's virtual time;
 *   a clean page whose stamp is more than `tau` old is the victim;
 *   such a page that is dirty has its write started, and is passed.
 *
 * After a full turn the victim is the first page whose write was started, else the clean page with the
 * oldest stamp, else the page at the hand. A new page is stamped when it is loaded.
 *
 * Cost: O(1) a fault, amortized, while most pages are old, but O(n) when none is: the rule demands a full
 * turn then, and only a visit can tell which bits it clears. Nothing a tick; 4 bytes a frame.
 */
#include "lib/note.h"
#include "lib/sums.h"

struct wsclock {
    struct mm_policy policy;
    mm_seat_t hand;
    uint32_t *stamp;
};

/* What a turn falls back on, from the worst to the best. A young clean page scores CLEAN plus its age. */
enum { NOTHING, ANY_PAGE, CLEAN };
#define WRITE_STARTED UINT32_MAX

static void wsclock_start(struct mm_policy *policy)
{
    mm_policy_array(policy, &((struct wsclock *)policy)->stamp, sizeof(uint32_t));
}

static void stamp(struct mm_policy *policy, mm_seat_t seat)
{
    ((struct wsclock *)policy)->stamp[seat] = mm_seat_time(policy, seat);
}

static uint32_t age_of(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_seat_age(policy, seat, ((const struct wsclock *)policy)->stamp[seat]);
}

static mm_seat_t turn(struct mm_policy *policy, mm_seat_t seat)
{
    mm_seat_t fallback = MM_NO_SEAT;
    uint32_t best = NOTHING;

    for (uint32_t left = policy->seats; left > 0; left--, seat = mm_seat_after(policy, seat)) {
        if (!mm_seat_used(policy, seat))
            continue;
        if (mm_seat_take_accessed(policy, seat))
            stamp(policy, seat);
        const uint32_t age = age_of(policy, seat);
        const bool old = age > policy->params->tau, clean = !mm_seat_dirty(policy, seat);
        if (old && clean)
            return seat;
        const uint32_t score = clean ? CLEAN + age : old && mm_seat_clean(policy, seat) ? WRITE_STARTED : ANY_PAGE;
        if (score > best) {
            best = score;
            fallback = seat;
        }
    }
    return fallback;
}

static mm_seat_t wsclock_victim(struct mm_policy *policy)
{
    struct wsclock *wsclock = (struct wsclock *)policy;
    const mm_seat_t victim = turn(policy, wsclock->hand);

    wsclock->hand = mm_seat_after(policy, victim);
    return victim;
}

static mm_seat_t wsclock_hand(const struct mm_policy *policy)
{
    return ((const struct wsclock *)policy)->hand;
}

static void wsclock_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const uint32_t age = age_of(policy, seat);

    mm_note_number(note, age > policy->params->tau ? "old" : "", age);
}

static const char *wsclock_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    if (mm_seat_dirty(policy, choice->victim))
        return "no page was clean; the hand {sweep}, where its turn began";
    if (choice->written.count && choice->written.seat[0] == choice->victim)
        return "no page was old and clean; the hand {sweep}, the first to come clean";
    if (age_of(policy, choice->victim) > policy->params->tau)
        return "the hand {sweep}, which was clean and older than tau";
    return "no page was old and clean; the hand {sweep}, the oldest clean page";
}

const struct mm_policy_class mm_policy_wsclock = {
    .name = "wsclock",
    .summary = "the first clean page at the hand that has left its task's working set",
    .legend = "ticks since its stamp, marked old beyond tau",
    .size = sizeof(struct wsclock),
    .needs = MM_NEEDS_TICKS,
    .start = wsclock_start,
    .admit = stamp,
    .victim = wsclock_victim,
    .hand = wsclock_hand,
    .describe = wsclock_describe,
    .explain = wsclock_explain,
};
