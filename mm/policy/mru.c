/*
 * mru, most recently used: the victim is the page that was referenced last. In a loop larger than
 * memory, that is the page which will be needed latest.
 *
 * Cost: O(1) a fault and a reference; nothing a tick; 12 bytes a frame.
 */
#include "lib/queues.h"

static mm_seat_t mru_victim(struct mm_policy *policy)
{
    return mm_queues_of(policy)->queue[0].tail;
}

static const char *mru_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    (void)policy;
    (void)choice;
    return "{victim} was used most recently, {used}";
}

const struct mm_policy_class mm_policy_mru = {
    .name = "mru",
    .summary = "the page that was referenced last",
    .legend = "place in the order of use; the highest goes next",
    .size = sizeof(struct mm_queued),
    .needs = MM_NEEDS_REFERENCES,
    MM_QUEUE_HOOKS,
    .referenced = mm_queued_to_tail,
    .victim = mru_victim,
    .remove = mm_queued_remove,
    .explain = mru_explain,
};
