/* Queues as doubly linked lists of item numbers, so that the array of links may move when it grows. */
#include "queues.h"

#include "note.h"

void mm_queues_start(struct mm_queues *queues, struct mm_policy *policy, size_t items_per_seat)
{
    mm_policy_array(policy, &queues->links, items_per_seat * sizeof *queues->links);
    for (uint32_t queue = 0; queue < MM_QUEUES; queue++)
        queues->queue[queue] = (struct mm_queue){.head = MM_NO_SEAT, .tail = MM_NO_SEAT};
}

void mm_queues_append(struct mm_queues *queues, uint32_t queue, uint32_t item)
{
    struct mm_queue *ends = &queues->queue[queue];

    queues->links[item] = (struct mm_queue_link){.ahead = ends->tail, .behind = MM_NO_SEAT, .queue = queue};
    *(ends->tail == MM_NO_SEAT ? &ends->head : &queues->links[ends->tail].behind) = item;
    ends->tail = item;
    ends->length++;
}

void mm_queues_remove(struct mm_queues *queues, uint32_t item)
{
    const struct mm_queue_link link = queues->links[item];
    struct mm_queue *ends = &queues->queue[link.queue];

    *(link.ahead == MM_NO_SEAT ? &ends->head : &queues->links[link.ahead].behind) = link.behind;
    *(link.behind == MM_NO_SEAT ? &ends->tail : &queues->links[link.behind].ahead) = link.ahead;
    ends->length--;
}

void mm_queues_move(struct mm_queues *queues, uint32_t queue, uint32_t item)
{
    mm_queues_remove(queues, item);
    mm_queues_append(queues, queue, item);
}

uint32_t mm_queues_place(const struct mm_queues *queues, uint32_t item)
{
    uint32_t place = 0;

    for (; item != MM_NO_SEAT; item = queues->links[item].ahead)
        place++;
    return place;
}

static bool is_sound(const struct mm_queues *queues, uint32_t queue)
{
    const struct mm_queue *ends = &queues->queue[queue];
    uint32_t length = 0, ahead = MM_NO_SEAT;

    for (uint32_t item = ends->head; item != MM_NO_SEAT; item = queues->links[item].behind) {
        if (queues->links[item].ahead != ahead || queues->links[item].queue != queue)
            return false;
        ahead = item;
        length++;
    }
    return ahead == ends->tail && length == ends->length;
}

bool mm_queues_hold(const struct mm_queues *queues, uint32_t items)
{
    for (uint32_t queue = 0; queue < MM_QUEUES; queue++) {
        if (!is_sound(queues, queue))
            return false;
        items -= queues->queue[queue].length;
    }
    return items == 0;
}

void mm_queued_start(struct mm_policy *policy)
{
    mm_queues_start(mm_queues_of(policy), policy, 1);
}

void mm_queued_admit(struct mm_policy *policy, mm_seat_t seat)
{
    mm_queues_append(mm_queues_of(policy), 0, seat);
}

void mm_queued_to_tail(struct mm_policy *policy, mm_seat_t seat)
{
    mm_queues_move(mm_queues_of(policy), 0, seat);
}

void mm_queued_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    (void)evicted;
    mm_queues_remove(mm_queues_of(policy), seat);
}

void mm_queued_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    mm_note_number(note, "", mm_queues_place(&((const struct mm_queued *)policy)->queues, seat));
}

bool mm_queued_consistent(const struct mm_policy *policy)
{
    const struct mm_queues *queues = &((const struct mm_queued *)policy)->queues;

    if (!mm_queues_hold(queues, policy->pages))
        return false;
    for (uint32_t queue = 0; queue < MM_QUEUES; queue++)
        for (mm_seat_t seat = queues->queue[queue].head; seat != MM_NO_SEAT; seat = queues->links[seat].behind)
            if (!mm_seat_used(policy, seat))
                return false;
    return true;
}

void mm_queued_order_cleared(const struct mm_policy *policy, struct mm_choice *choice)
{
    const struct mm_queues *queues = &((const struct mm_queued *)policy)->queues;
    mm_seat_t *const cleared = choice->cleared.seat;
    mm_seat_t seat = choice->victim;

    for (uint32_t ordered = 0; ordered < choice->cleared.count;) {
        for (uint32_t index = ordered; index < choice->cleared.count; index++) {
            if (cleared[index] == seat) {
                cleared[index] = cleared[ordered];
                cleared[ordered++] = seat;
            }
        }
        seat = queues->links[seat].behind != MM_NO_SEAT ? queues->links[seat].behind : queues->queue[0].head;
    }
}
