/*
 * Up to sixteen queues that share one set of items, each item in at most one of them. Items are seats,
 * or the entries of a ghost table. Every change takes O(1), and an item costs 12 bytes.
 */
#ifndef MM_POLICY_QUEUES_H
#define MM_POLICY_QUEUES_H

#include <secondhand/policy.h>

enum { MM_QUEUES = 16 };

struct mm_queue_link {
    uint32_t ahead, behind; /* the neighbours towards the head and the tail, or MM_NO_SEAT */
    uint32_t queue;
};

struct mm_queue {
    uint32_t head, tail; /* the oldest and the newest item, or MM_NO_SEAT */
    uint32_t length;
};

struct mm_queues {
    struct mm_queue_link *links;
    struct mm_queue queue[MM_QUEUES];
};

void mm_queues_start(struct mm_queues *queues, struct mm_policy *policy, size_t items_per_seat);
void mm_queues_append(struct mm_queues *queues, uint32_t queue, uint32_t item);
void mm_queues_remove(struct mm_queues *queues, uint32_t item);

/* From wherever it is to the tail of `queue`. */
void mm_queues_move(struct mm_queues *queues, uint32_t queue, uint32_t item);

/* An item's place in its queue, from 1 at the head. It walks the queue, so it is for `describe`. */
uint32_t mm_queues_place(const struct mm_queues *queues, uint32_t item);

/* Whether the links are sound, and the queues hold this many items together. */
bool mm_queues_hold(const struct mm_queues *queues, uint32_t items);

/* The start of the state of a policy that keeps every page in a queue, and hooks that it may use as they are. */
struct mm_queued {
    struct mm_policy policy;
    struct mm_queues queues;
};

static inline struct mm_queues *mm_queues_of(struct mm_policy *policy)
{
    return &((struct mm_queued *)policy)->queues;
}

void mm_queued_start(struct mm_policy *policy);
void mm_queued_admit(struct mm_policy *policy, mm_seat_t seat);   /* joins the tail of queue 0 */
void mm_queued_to_tail(struct mm_policy *policy, mm_seat_t seat); /* goes back to the tail of queue 0 */
void mm_queued_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted);
void mm_queued_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES]);
bool mm_queued_consistent(const struct mm_policy *policy);

/* For `explain`: puts `cleared` in the order of queue 0, going round from the victim. */
void mm_queued_order_cleared(const struct mm_policy *policy, struct mm_choice *choice);

/* The members of a struct mm_policy_class that keep all pages in queue 0, and show each page's place in it. */
#define MM_QUEUE_HOOKS                                                                                                 \
    .start = mm_queued_start, .admit = mm_queued_admit, .describe = mm_queued_describe,                                \
    .consistent = mm_queued_consistent

#endif
