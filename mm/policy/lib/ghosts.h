/*
 * Ghosts: what a policy remembers of pages that it has evicted. They wait in queues and
 * are found by page. Every call but the resize takes O(1) on average, and a ghost costs 28 bytes.
 */
#ifndef MM_POLICY_GHOSTS_H
#define MM_POLICY_GHOSTS_H

#include "queues.h"

#define MM_NO_GHOST MM_NO_SEAT

struct mm_ghost {
    mm_page_id_t page; /* 0 in a spare entry */
    uint32_t value;    /* the policy's own */
    uint32_t chain;    /* the next entry in the same bucket */
};

struct mm_ghosts {
    struct mm_queues queues; /* the last holds the spare entries */
    struct mm_ghost *entries;
    uint32_t *buckets;
    uint32_t per_seat, room;
};

void mm_ghosts_start(struct mm_ghosts *ghosts, struct mm_policy *policy, uint32_t per_seat);

/* Call it from `resize`. */
void mm_ghosts_resize(struct mm_ghosts *ghosts, const struct mm_policy *policy);

/*
 * Adds a page that has no ghost, and returns the number of its entry. In a full table it replaces the
 * oldest ghost of the first queue that has one. Once page ids have wrapped, two ghosts may have the same.
 */
uint32_t mm_ghosts_add(struct mm_ghosts *ghosts, uint32_t queue, mm_page_id_t page, uint32_t value);

/* The number of the page's entry, or MM_NO_GHOST. */
uint32_t mm_ghosts_find(const struct mm_ghosts *ghosts, mm_page_id_t page);
void mm_ghosts_forget(struct mm_ghosts *ghosts, uint32_t ghost);

/* Forgets the oldest ghosts of a queue until at most `length` are left. */
void mm_ghosts_trim(struct mm_ghosts *ghosts, uint32_t queue, uint32_t length);

bool mm_ghosts_consistent(const struct mm_ghosts *ghosts);

#endif
