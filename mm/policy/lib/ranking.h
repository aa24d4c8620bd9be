/*
 * For a policy whose victim is the page of lowest rank, with ties going to the page loaded first.
 * It keeps one number a page for the policy, its value, and the policy says how that gives a rank.
 *
 * The pages are in a heap under the rank that each had when it was last looked at. A rank may rise
 * unseen, as when the MMU sets an accessed bit: that is corrected when the page comes to the top,
 * so the victim is exact. After a rank has fallen, call mm_ranking_update(). A page costs 24 bytes.
 */
#ifndef MM_POLICY_RANKING_H
#define MM_POLICY_RANKING_H

#include <secondhand/policy.h>

typedef uint32_t mm_rank_fn(const struct mm_policy *policy, mm_seat_t seat);

struct mm_ranked_page {
    uint64_t loaded;
    uint32_t rank;
    mm_seat_t seat;
};

/* The start of the policy's state. */
struct mm_ranking {
    struct mm_policy policy;
    mm_rank_fn *rank;
    uint32_t *value;
    struct mm_ranked_page *heap;
    uint32_t *place; /* each seat's index in the heap */
    uint32_t length;
    uint64_t loads;
};

static inline uint32_t *mm_ranking_values(const struct mm_policy *policy)
{
    return ((const struct mm_ranking *)policy)->value;
}

static inline uint32_t mm_ranking_value(const struct mm_policy *policy, mm_seat_t seat)
{
    return mm_ranking_values(policy)[seat];
}

/* Adds 1 to a page's value, which stops just short of the largest number instead of wrapping. */
static inline void mm_ranking_count(struct mm_policy *policy, mm_seat_t seat)
{
    uint32_t *value = &mm_ranking_values(policy)[seat];

    *value += *value < UINT32_MAX - 1;
}

void mm_ranking_start(struct mm_policy *policy, mm_rank_fn *rank);
void mm_ranking_add(struct mm_policy *policy, mm_seat_t seat, uint32_t value);

/* Takes note of one page's rank, in O(log n). */
void mm_ranking_update(struct mm_policy *policy, mm_seat_t seat);

/* Calls `age` for every page, and ranks them all anew, in O(n). */
void mm_ranking_tick(struct mm_policy *policy, void (*age)(struct mm_policy *policy, mm_seat_t seat));

/* For `explain`: lists the other pages of the victim's rank as its peers. */
void mm_ranking_find_ties(const struct mm_policy *policy, struct mm_choice *choice);

/* Hooks to use as they are. A new page has the value 0, and `describe` writes the value. */
void mm_ranking_admit(struct mm_policy *policy, mm_seat_t seat);
mm_seat_t mm_ranking_victim(struct mm_policy *policy);
void mm_ranking_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted);
void mm_ranking_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES]);
bool mm_ranking_consistent(const struct mm_policy *policy);

/* All the members of a struct mm_policy_class that such a policy need not write itself. */
#define MM_RANKING_HOOKS                                                                                               \
    .size = sizeof(struct mm_ranking), .admit = mm_ranking_admit, .victim = mm_ranking_victim,                         \
    .remove = mm_ranking_remove, .consistent = mm_ranking_consistent

#endif
