/*
 * fifo: the victim is the page that was loaded first, however much it is used.
 *
 * Cost: O(1) a fault; nothing a tick; 12 bytes a frame.
 */
#include "lib/queues.h"

static mm_seat_t fifo_victim(struct mm_policy *policy)
{
    return mm_queues_of(policy)->queue[0].head;
}

static const char *fifo_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    (void)policy;
    (void)choice;
    return "{victim} was loaded first, {loaded}";
}

const struct mm_policy_class mm_policy_fifo = {
    .name = "fifo",
    .summary = "the page that was loaded first",
    .legend = "place in the order of loading; 1 goes next",
    .size = sizeof(struct mm_queued),
    MM_QUEUE_HOOKS,
    .victim = fifo_victim,
    .remove = mm_queued_remove,
    .explain = fifo_explain,
};
