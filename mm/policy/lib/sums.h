/* Small sums that several policies share. */
#ifndef MM_POLICY_SUMS_H
#define MM_POLICY_SUMS_H

#include <secondhand/policy.h>

static inline uint32_t mm_min(uint32_t one, uint32_t other)
{
    return one < other ? one : other;
}

static inline uint32_t mm_max(uint32_t one, uint32_t other)
{
    return one > other ? one : other;
}

/* A subtraction that stops at 0. */
static inline uint32_t mm_less(uint32_t whole, uint32_t part)
{
    return whole - mm_min(whole, part);
}

/* The next seat for a hand that goes round them all. */
static inline mm_seat_t mm_seat_after(const struct mm_policy *policy, mm_seat_t seat)
{
    return seat + 1 < policy->seats ? seat + 1 : 0;
}

/* Virtual time since a stamp. A stamp that seems to lie ahead came from another owner, and counts as new. */
static inline uint32_t mm_seat_age(const struct mm_policy *policy, mm_seat_t seat, uint32_t stamp)
{
    const uint32_t age = mm_seat_time(policy, seat) - stamp;

    return age <= INT32_MAX ? age : 0;
}

#endif
