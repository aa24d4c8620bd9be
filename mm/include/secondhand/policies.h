/*
 * The built-in policies, one by one.
 *
 *     config.policy = &mm_policy_clock;
 *
 * A kernel that names its policy in this way links no other. One that uses `mm_policies` links them all.
 */
#ifndef SECONDHAND_POLICIES_H
#define SECONDHAND_POLICIES_H

#include <secondhand/policy.h>

extern const struct mm_policy_class mm_policy_clock;
extern const struct mm_policy_class mm_policy_esc;
extern const struct mm_policy_class mm_policy_fifo;
extern const struct mm_policy_class mm_policy_random_page; /* named "random" */
extern const struct mm_policy_class mm_policy_lru;
extern const struct mm_policy_class mm_policy_opt; /* for replays only */
extern const struct mm_policy_class mm_policy_second_chance;
extern const struct mm_policy_class mm_policy_nru;
extern const struct mm_policy_class mm_policy_idle;
extern const struct mm_policy_class mm_policy_nfu;
extern const struct mm_policy_class mm_policy_aging;
extern const struct mm_policy_class mm_policy_lfu;
extern const struct mm_policy_class mm_policy_lfu_decay;
extern const struct mm_policy_class mm_policy_mfu;
extern const struct mm_policy_class mm_policy_mru;
extern const struct mm_policy_class mm_policy_ws;
extern const struct mm_policy_class mm_policy_wsclock;
extern const struct mm_policy_class mm_policy_sieve;
extern const struct mm_policy_class mm_policy_s3_fifo;
extern const struct mm_policy_class mm_policy_car;
extern const struct mm_policy_class mm_policy_clock_pro;
extern const struct mm_policy_class mm_policy_adaptive;

#endif
