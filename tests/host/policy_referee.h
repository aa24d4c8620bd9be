/*
 * The referee: a policy that passes every hook on to a real one, keeps the plainest possible record of
 * each page, and checks each victim against a scan of those records by the real policy's rule.
 */
#ifndef TESTS_HOST_POLICY_REFEREE_H
#define TESTS_HOST_POLICY_REFEREE_H

#include <secondhand/policy.h>

struct referee_page {
    bool used, accessed, dirty; /* as they were just before the choice */
    uint64_t queued, last_reference;
    uint32_t references, halved_references, next_use;
    uint32_t used_ticks, idle_ticks, history, stamp;
};

struct referee_state {
    struct mm_policy *policy;
    struct referee_page *pages;
    uint64_t now;
    mm_seat_t hand;
    uint64_t sieve_hand; /* the `queued` of the page at the hand, or a little less */
};

/* Whether the rule allows this victim. It leaves in the records the bits that the choice must leave. */
typedef bool referee_rule(struct referee_state *state, mm_seat_t victim);

/* NULL for a policy that has no exact rule. */
referee_rule *referee_rule_of(const char *name);

/* The class to give to mm_init(). It lasts until the next call. */
const struct mm_policy_class *referee_for(const struct mm_policy_class *kind);

/* Victims checked so far. */
extern uint64_t referee_victims;

/* The position of a policy in mm_policies. */
uint32_t policy_number(const char *name);

/* A seeded number below `bound`. */
uint32_t policy_draw(uint64_t *seed, uint32_t bound);

#endif
