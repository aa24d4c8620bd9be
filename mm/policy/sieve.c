/*
 * sieve (Zhang et al., NSDI 2024): pages stay in the order of their loading. A hand moves from the
 * oldest to the newest and round again, clearing accessed bits, and evicts the first page without
 * one. Unlike in clock, a new page joins the newest end, not the place behind the hand, so the hand
 * spends most of its time sifting out new pages that were used only once.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 12 bytes a frame.
 */
#include "lib/queues.h"

struct sieve {
    struct mm_policy policy;
    struct mm_queues queues;
    bool under_way; /* or else the hand is to start at the oldest page */
    mm_seat_t hand;
};

static mm_seat_t sieve_hand(const struct mm_policy *policy)
{
    const struct sieve *sieve = (const struct sieve *)policy;

    return sieve->under_way ? sieve->hand : sieve->queues.queue[0].head;
}

static void pass(struct sieve *sieve, mm_seat_t seat)
{
    sieve->hand = sieve->queues.links[seat].behind;
    sieve->under_way = sieve->hand != MM_NO_SEAT;
}

static mm_seat_t sieve_victim(struct mm_policy *policy)
{
    while (mm_seat_take_accessed(policy, sieve_hand(policy)))
        pass((struct sieve *)policy, sieve_hand(policy));
    return sieve_hand(policy);
}

static void sieve_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    if (seat == sieve_hand(policy))
        pass((struct sieve *)policy, seat);
    mm_queued_remove(policy, seat, evicted);
}

static const char *sieve_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_queued_order_cleared(policy, choice);
    return "the hand {sweep}, which had A clear";
}

const struct mm_policy_class mm_policy_sieve = {
    .name = "sieve",
    .summary = "SIEVE: a hand that sifts pages in the order of their loading",
    .legend = "place in the order of loading; the hand moves to higher places",
    .size = sizeof(struct sieve),
    .needs = MM_NEEDS_REUSE_BIT,
    MM_QUEUE_HOOKS,
    .victim = sieve_victim,
    .remove = sieve_remove,
    .hand = sieve_hand,
    .explain = sieve_explain,
};
