/*
 * Up to four urns of pages, from which to draw one at random. Every call takes O(1), and a page
 * costs 8 bytes.
 */
#ifndef MM_POLICY_URNS_H
#define MM_POLICY_URNS_H

#include <secondhand/policy.h>

enum { MM_URNS = 4 };

struct mm_urns {
    mm_seat_t *seats;      /* urn 0, then urn 1, and so on, with no gap */
    uint32_t *place;       /* each seat's index in `seats` */
    uint32_t end[MM_URNS]; /* the index just past each urn */
};

typedef uint32_t mm_urn_fn(const struct mm_policy *policy, mm_seat_t seat);

void mm_urns_start(struct mm_urns *urns, struct mm_policy *policy);
void mm_urns_add(struct mm_urns *urns, mm_seat_t seat, uint32_t urn);
void mm_urns_move(struct mm_urns *urns, mm_seat_t seat, uint32_t urn);
void mm_urns_remove(struct mm_urns *urns, mm_seat_t seat);

/*
 * Draws from the lowest urn that has a page. A page that `urn_of` now puts in a higher urn moves there
 * and the draw is repeated, so each page that truly belongs to the lowest urn is equally likely.
 */
mm_seat_t mm_urns_draw(struct mm_urns *urns, struct mm_policy *policy, mm_urn_fn *urn_of);

/* Whether the urns hold exactly the seats in use. */
bool mm_urns_consistent(const struct mm_urns *urns, const struct mm_policy *policy);

/* The state of a policy that keeps nothing but urns, and hooks that it may use as they are. */
struct mm_lottery {
    struct mm_policy policy;
    struct mm_urns urns;
};

static inline struct mm_urns *mm_urns_of(struct mm_policy *policy)
{
    return &((struct mm_lottery *)policy)->urns;
}

void mm_lottery_start(struct mm_policy *policy);
void mm_lottery_admit(struct mm_policy *policy, mm_seat_t seat); /* into urn 0 */
void mm_lottery_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted);
bool mm_lottery_consistent(const struct mm_policy *policy);

#define MM_URN_HOOKS                                                                                                   \
    .size = sizeof(struct mm_lottery), .start = mm_lottery_start, .admit = mm_lottery_admit,                           \
    .remove = mm_lottery_remove, .consistent = mm_lottery_consistent

#endif
