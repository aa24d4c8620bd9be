/*
 * random: the victim is any page, each as likely as the next, drawn from `seed`.
 *
 * Cost: O(1) a fault; nothing a tick; 8 bytes a frame.
 */
#include "lib/urns.h"

static mm_seat_t random_victim(struct mm_policy *policy)
{
    return mm_urns_of(policy)->seats[mm_policy_random(policy, policy->pages)];
}

static const char *random_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    (void)policy;
    (void)choice;
    return "the draw among all pages took {victim}";
}

const struct mm_policy_class mm_policy_random_page = {
    .name = "random",
    .summary = "any page, drawn from the seed",
    MM_URN_HOOKS,
    .victim = random_victim,
    .explain = random_explain,
};
