/*
 * lru, least recently used: the victim is the page whose last reference is oldest. Each reference
 * moves its page to the tail of a queue, so the head is the victim.
 *
 * Cost: O(1) a fault and a reference; nothing a tick; 12 bytes a frame.
 */
#include "lib/queues.h"

static mm_seat_t lru_victim(struct mm_policy *policy)
{
    return mm_queues_of(policy)->queue[0].head;
}

static const char *lru_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    (void)policy;
    (void)choice;
    return "{victim} was used least recently, {used}";
}

const struct mm_policy_class mm_policy_lru = {
    .name = "lru",
    .summary = "the page whose last reference is oldest",
    .legend = "place in the order of use; 1 is the least recent",
    .size = sizeof(struct mm_queued),
    .needs = MM_NEEDS_REFERENCES,
    MM_QUEUE_HOOKS,
    .referenced = mm_queued_to_tail,
    .victim = lru_victim,
    .remove = mm_queued_remove,
    .explain = lru_explain,
};
