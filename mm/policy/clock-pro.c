/*
 * clock-pro (Jiang, Chen and Zhang, USENIX ATC 2005): pages are hot or cold, and victims are cold. A new
 * page is cold and on test. If it is accessed again during its test, even as a ghost, it has a shorter
 * reuse distance than the oldest hot page and takes that page's place. A test ends when the hot hand
 * passes. A test that is passed gives cold pages one more frame; one that runs out takes one away.
 *
 * The paper has one clock and three hands, each of which skips the pages of the other two. Here each
 * hand has a queue of its own pages, and stamps give their order in the one clock, so nothing is skipped.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 48 bytes a frame.
 */
#include "lib/ghosts.h"
#include "lib/note.h"
#include "lib/sums.h"

enum { COLD, HOT };

struct position {
    uint32_t stamp;
    bool tested; /* a cold page that began a test at `stamp`, not one that was hot before */
};

struct clock_pro {
    struct mm_policy policy;
    struct mm_queues queues;
    struct mm_ghosts ghosts; /* a ghost's value is its stamp */
    struct position *positions;
    uint32_t now;
    uint32_t cold_target;
};

static void set_cold_target(struct clock_pro *pro, uint32_t target)
{
    const uint32_t quota = pro->policy.quota, least = mm_max(quota / 100, 2);

    pro->cold_target = mm_min(mm_max(target, least), mm_max(1, mm_less(quota, least)));
}

static void clock_pro_start(struct mm_policy *policy)
{
    struct clock_pro *pro = (struct clock_pro *)policy;

    mm_queued_start(policy);
    mm_ghosts_start(&pro->ghosts, policy, 1);
    mm_policy_array(policy, &pro->positions, sizeof *pro->positions);
}

static void clock_pro_resize(struct mm_policy *policy)
{
    struct clock_pro *pro = (struct clock_pro *)policy;

    mm_ghosts_resize(&pro->ghosts, policy);
    set_cold_target(pro, pro->cold_target);
}

/* Puts a page that is in no queue at the newest position of the clock. */
static void place(struct clock_pro *pro, mm_seat_t seat, uint32_t queue, bool tested)
{
    mm_queues_append(&pro->queues, queue, seat);
    pro->positions[seat] = (struct position){.stamp = pro->now++, .tested = tested};
}

static void move(struct clock_pro *pro, mm_seat_t seat, uint32_t queue, bool tested)
{
    mm_queues_remove(&pro->queues, seat);
    place(pro, seat, queue, tested);
}

static bool hot_hand_has_passed(const struct clock_pro *pro, uint32_t stamp)
{
    const mm_seat_t hand = pro->queues.queue[HOT].head;

    return hand != MM_NO_SEAT && pro->now - stamp > pro->now - pro->positions[hand].stamp;
}

static bool is_on_test(const struct clock_pro *pro, mm_seat_t seat)
{
    return pro->positions[seat].tested && !hot_hand_has_passed(pro, pro->positions[seat].stamp);
}

/* The hot hand turns pages cold until the hot ones fit; then the test hand drops the ghosts whose test is over. */
static void run_hands(struct clock_pro *pro)
{
    const struct mm_queue *hot = &pro->queues.queue[HOT], *ghosts = &pro->ghosts.queues.queue[0];

    while (hot->length > pro->policy.quota - pro->cold_target)
        move(pro, hot->head, mm_seat_take_accessed(&pro->policy, hot->head) ? HOT : COLD, false);
    while (ghosts->length > 0 &&
           (ghosts->length >= pro->policy.quota || hot_hand_has_passed(pro, pro->ghosts.entries[ghosts->head].value))) {
        mm_ghosts_forget(&pro->ghosts, ghosts->head);
        set_cold_target(pro, pro->cold_target - 1);
    }
}

static void clock_pro_admit(struct mm_policy *policy, mm_seat_t seat)
{
    struct clock_pro *pro = (struct clock_pro *)policy;
    const uint32_t ghost = mm_ghosts_find(&pro->ghosts, mm_seat_page(policy, seat));
    const bool filling = pro->queues.queue[COLD].length == 0 && policy->pages <= policy->quota - pro->cold_target;
    const bool hot = ghost != MM_NO_GHOST || filling;

    if (ghost != MM_NO_GHOST) {
        mm_ghosts_forget(&pro->ghosts, ghost);
        set_cold_target(pro, pro->cold_target + 1);
    }
    run_hands(pro);
    place(pro, seat, hot ? HOT : COLD, !hot);
}

/* The cold hand. */
static mm_seat_t clock_pro_victim(struct mm_policy *policy)
{
    struct clock_pro *pro = (struct clock_pro *)policy;
    const struct mm_queue *cold = &pro->queues.queue[COLD], *hot = &pro->queues.queue[HOT];

    for (;;) {
        run_hands(pro);
        const mm_seat_t seat = cold->length > 0 ? cold->head : hot->head;
        if (!mm_seat_take_accessed(policy, seat))
            return seat;
        if (is_on_test(pro, seat))
            set_cold_target(pro, pro->cold_target + 1);
        const bool is_hot = cold->length == 0 || is_on_test(pro, seat);
        move(pro, seat, is_hot ? HOT : COLD, !is_hot);
    }
}

static void clock_pro_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct clock_pro *pro = (struct clock_pro *)policy;

    if (evicted && is_on_test(pro, seat))
        mm_ghosts_add(&pro->ghosts, 0, mm_seat_page(policy, seat), pro->positions[seat].stamp);
    else if (evicted && pro->positions[seat].tested)
        set_cold_target(pro, pro->cold_target - 1);
    mm_queues_remove(&pro->queues, seat);
}

static mm_seat_t clock_pro_hand(const struct mm_policy *policy)
{
    return ((const struct clock_pro *)policy)->queues.queue[COLD].head;
}

static void clock_pro_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const struct clock_pro *pro = (const struct clock_pro *)policy;

    mm_note_text(note, pro->queues.links[seat].queue == HOT ? "hot" : is_on_test(pro, seat) ? "test" : "cold");
}

static bool clock_pro_consistent(const struct mm_policy *policy)
{
    return mm_queued_consistent(policy) && mm_ghosts_consistent(&((const struct clock_pro *)policy)->ghosts);
}

static const char *clock_pro_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    if (is_on_test((const struct clock_pro *)policy, choice->victim))
        return "{sweep}, a cold page whose test goes on as a ghost";
    return "{sweep}, a {note} page with A clear";
}

const struct mm_policy_class mm_policy_clock_pro = {
    .name = "clock-pro",
    .summary = "CLOCK-Pro: keeps the pages with the shortest reuse distances",
    .legend = "hot, cold, or cold and on test; the hand is the cold one",
    .size = sizeof(struct clock_pro),
    .needs = MM_NEEDS_REUSE_BIT,
    .start = clock_pro_start,
    .resize = clock_pro_resize,
    .admit = clock_pro_admit,
    .victim = clock_pro_victim,
    .remove = clock_pro_remove,
    .hand = clock_pro_hand,
    .describe = clock_pro_describe,
    .consistent = clock_pro_consistent,
    .explain = clock_pro_explain,
};
