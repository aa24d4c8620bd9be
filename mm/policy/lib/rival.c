/*
 * The score against the rival. A fault that lru would have avoided adds to the debt, and a hit that it
 * would have missed pays one off. Each fault also forgives a sixteenth, so that the policy gets another try.
 */
#include "rival.h"

#include "sums.h"

enum { ONE_FAULT = 16 };

void mm_rival_start(struct mm_rival *rival, struct mm_policy *policy)
{
    mm_ghosts_start(&rival->pages, policy, 1);
}

/* Whether lru would have had the page. */
static bool use(struct mm_ghosts *pages, mm_page_id_t page, uint32_t frames)
{
    const uint32_t entry = mm_ghosts_find(pages, page);

    if (entry != MM_NO_GHOST) {
        mm_queues_move(&pages->queues, 0, entry);
        return true;
    }
    mm_ghosts_trim(pages, 0, frames - 1);
    mm_ghosts_add(pages, 0, page, 0);
    return false;
}

void mm_rival_see(struct mm_rival *rival, const struct mm_policy *policy, mm_seat_t seat, bool faulted)
{
    const bool rival_hit = use(&rival->pages, mm_seat_page(policy, seat), policy->quota);
    const uint32_t allowance = ONE_FAULT * (4 + policy->quota / 64);

    if (faulted)
        rival->debt = rival_hit ? mm_min(rival->debt + ONE_FAULT, INT32_MAX) : mm_less(rival->debt, 1);
    else if (!rival_hit)
        rival->debt = mm_less(rival->debt, ONE_FAULT);
    rival->leads = rival->debt > allowance;
}
