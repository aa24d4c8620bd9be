/*
 * car, clock with adaptive replacement (Bansal and Modha, FAST 2004): two clocks, one of pages seen
 * once (the paper's T1) and one of pages seen again (T2), each with the ghosts of its victims (B1, B2).
 * The victim comes from the first while that is at least its target size (p). A page that returns
 * shows which clock was too small, and moves the target that way.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 68 bytes a frame.
 */
#include "lib/ghosts.h"
#include "lib/note.h"
#include "lib/sums.h"

enum { RECENT, FREQUENT };

struct car {
    struct mm_policy policy;
    struct mm_queues clocks;
    struct mm_ghosts ghosts;
    uint32_t recent_target;
};

static void car_start(struct mm_policy *policy)
{
    mm_queued_start(policy);
    mm_ghosts_start(&((struct car *)policy)->ghosts, policy, 2);
}

static void car_resize(struct mm_policy *policy)
{
    struct car *car = (struct car *)policy;

    mm_ghosts_resize(&car->ghosts, policy);
    car->recent_target = mm_min(car->recent_target, policy->quota);
}

/* The rarer the ghosts of the clock that a page returns to, the more its return counts. */
static void adapt(struct car *car, uint32_t clock)
{
    const struct mm_queue *ghosts = car->ghosts.queues.queue;
    const uint32_t step = mm_max(1, ghosts[clock == RECENT ? FREQUENT : RECENT].length / ghosts[clock].length);

    if (clock == RECENT)
        car->recent_target = mm_min(car->recent_target + step, car->policy.quota);
    else
        car->recent_target = mm_less(car->recent_target, step);
}

static void car_admit(struct mm_policy *policy, mm_seat_t seat)
{
    struct car *car = (struct car *)policy;
    const uint32_t ghost = mm_ghosts_find(&car->ghosts, mm_seat_page(policy, seat));

    mm_queues_append(&car->clocks, ghost == MM_NO_GHOST ? RECENT : FREQUENT, seat);
    if (ghost != MM_NO_GHOST) {
        adapt(car, car->ghosts.queues.links[ghost].queue);
        mm_ghosts_forget(&car->ghosts, ghost);
        return;
    }
    /* The first clock and its ghosts may number as many as the frames, and everything twice as many. */
    mm_ghosts_trim(&car->ghosts, RECENT, mm_less(policy->quota, car->clocks.queue[RECENT].length));
    const uint32_t others = policy->pages + car->ghosts.queues.queue[RECENT].length;
    mm_ghosts_trim(&car->ghosts, FREQUENT, mm_less(2 * policy->quota, others));
}

static mm_seat_t car_victim(struct mm_policy *policy)
{
    struct car *car = (struct car *)policy;
    const struct mm_queue *recent = &car->clocks.queue[RECENT], *frequent = &car->clocks.queue[FREQUENT];

    for (;;) {
        const bool from_recent = recent->length >= mm_max(1, car->recent_target) || frequent->length == 0;
        const mm_seat_t seat = from_recent ? recent->head : frequent->head;
        if (!mm_seat_take_accessed(policy, seat))
            return seat;
        mm_queues_move(&car->clocks, FREQUENT, seat);
    }
}

static void car_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct car *car = (struct car *)policy;

    if (evicted)
        mm_ghosts_add(&car->ghosts, car->clocks.links[seat].queue, mm_seat_page(policy, seat), 0);
    mm_queues_remove(&car->clocks, seat);
}

static void car_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const struct mm_queues *clocks = &((const struct car *)policy)->clocks;

    mm_note_number(note, clocks->links[seat].queue == RECENT ? "R" : "F", mm_queues_place(clocks, seat));
}

static bool car_consistent(const struct mm_policy *policy)
{
    return mm_queued_consistent(policy) && mm_ghosts_consistent(&((const struct car *)policy)->ghosts);
}

static const char *car_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    if (((const struct car *)policy)->clocks.links[choice->victim].queue == RECENT)
        return "{sweep}, at the hand of the recent clock";
    return "{sweep}, at the hand of the frequent clock";
}

const struct mm_policy_class mm_policy_car = {
    .name = "car",
    .summary = "CAR: two clocks, for recent and for frequent pages, whose sizes adapt",
    .legend = "place in the recent (R) or frequent (F) clock; 1 is at its hand",
    .size = sizeof(struct car),
    .needs = MM_NEEDS_REUSE_BIT,
    .start = car_start,
    .resize = car_resize,
    .admit = car_admit,
    .victim = car_victim,
    .remove = car_remove,
    .describe = car_describe,
    .consistent = car_consistent,
    .explain = car_explain,
};
