/*
 * nru, not recently used: the accessed and dirty bits put each page in one of four classes, in the
 * order 00, 01, 10, 11. The victim is a random page of the lowest class that has any. A tick clears
 * the accessed bits.
 *
 * Each class is an urn. The MMU only ever raises a page's class, which the draw notices by itself.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; O(n) a tick; 8 bytes a frame.
 */
#include "lib/note.h"
#include "lib/urns.h"

static uint32_t class_of(const struct mm_policy *policy, mm_seat_t seat)
{
    return 2u * mm_seat_accessed(policy, seat) + mm_seat_dirty(policy, seat);
}

static mm_seat_t nru_victim(struct mm_policy *policy)
{
    return mm_urns_draw(mm_urns_of(policy), policy, class_of);
}

static void reclassify(struct mm_policy *policy, mm_seat_t seat)
{
    mm_urns_move(mm_urns_of(policy), seat, class_of(policy, seat));
}

static void nru_tick(struct mm_policy *policy)
{
    for (mm_seat_t seat = 0; seat < policy->seats; seat++)
        if (mm_seat_used(policy, seat) && mm_seat_take_accessed(policy, seat))
            reclassify(policy, seat);
}

static void nru_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    mm_note_number(note, "", class_of(policy, seat));
}

static const char *nru_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    for (mm_seat_t seat = 0; seat < policy->seats; seat++)
        if (mm_seat_used(policy, seat) && class_of(policy, seat) == class_of(policy, choice->victim))
            choice->peers.seat[choice->peers.count++] = seat;
    if (choice->peers.count == 1)
        return "the lowest class was {note}, and {victim} was alone in it";
    return "the lowest class was {note}, and the draw among {peers} took {victim}";
}

const struct mm_policy_class mm_policy_nru = {
    .name = "nru",
    .summary = "a random page of the lowest class by accessed and dirty bit",
    .legend = "class: 0 unused and clean, 1 unused and dirty, 2 used and clean, 3 used and dirty",
    .needs = MM_NEEDS_TICKS,
    MM_URN_HOOKS,
    .victim = nru_victim,
    .tick = nru_tick,
    .cleaned = reclassify,
    .describe = nru_describe,
    .explain = nru_explain,
};
