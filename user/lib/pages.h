/*
 * Pages that know what they should hold.
 *
 * Every word of every page has its own value. A store changes a page's first word, its stamp, and a copy
 * of each stamp is kept apart, so a lost write, a stale page and another task's page all show.
 */
#ifndef USER_PAGES_H
#define USER_PAGES_H

#include "user/lib/task.h"

struct pages {
    volatile uint32_t *words;
    uint32_t *stamps;
    uint32_t count;
    uint32_t stamp_sum; /* shows a page and its copied stamp that went wrong together */
    uint32_t random;
    uint32_t damaged;
};

/* Fills one page with the words that belong to `identity`, and counts those after the stamp that differ. */
void page_fill(volatile uint32_t *page, uint32_t identity);
uint32_t page_damage(const volatile uint32_t *page, uint32_t identity);

struct pages pages_create(uint32_t count);

/* Checks the stamp of a random one of `count` pages from `first`, and one time in four stores a new one. */
void pages_touch(struct pages *pages, uint32_t first, uint32_t count);

/* Checks every word. Returns the damage found so far. */
uint32_t pages_check(struct pages *pages);

#endif
