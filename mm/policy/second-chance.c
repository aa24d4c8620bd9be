/*
 * second-chance: fifo, but a page at the head of the queue that has its accessed bit set loses the
 * bit and goes to the tail. It is clock with the pages moving instead of the hand.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 12 bytes a frame.
 */
#include "lib/queues.h"

static mm_seat_t second_chance_victim(struct mm_policy *policy)
{
    const struct mm_queue *queue = &mm_queues_of(policy)->queue[0];

    while (mm_seat_take_accessed(policy, queue->head))
        mm_queued_to_tail(policy, queue->head);
    return queue->head;
}

static const char *second_chance_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_queued_order_cleared(policy, choice);
    if (!choice->cleared.count)
        return "{sweep}, the head of the queue, which had A clear";
    return "{cleared} lost A and went to the tail; {victim} was then the head, with A clear";
}

const struct mm_policy_class mm_policy_second_chance = {
    .name = "second-chance",
    .summary = "the head of a queue, but a head that was accessed goes to the tail",
    .legend = "place in the queue; 1 is the head",
    .size = sizeof(struct mm_queued),
    MM_QUEUE_HOOKS,
    .victim = second_chance_victim,
    .remove = mm_queued_remove,
    .explain = second_chance_explain,
};
