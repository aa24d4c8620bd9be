/*
 * A rival for a policy that takes risks: lru, run on paper beside it with as many frames, and a score
 * of how far the policy has fallen behind it. Every call takes O(1), and a frame costs 28 bytes.
 */
#ifndef MM_POLICY_RIVAL_H
#define MM_POLICY_RIVAL_H

#include "ghosts.h"

struct mm_rival {
    struct mm_ghosts pages; /* what lru would hold, in the order of use */
    uint32_t debt;          /* in sixteenths of a fault */
    bool leads;
};

void mm_rival_start(struct mm_rival *rival, struct mm_policy *policy);

/* The policy has seen a use of the page in this seat: its fault, or else a hit. */
void mm_rival_see(struct mm_rival *rival, const struct mm_policy *policy, mm_seat_t seat, bool faulted);

#endif
