/*
 * A life table, as an insurer keeps one, but of how long pages lie idle. For each kind of page and each
 * band of idle time it counts the waits that ended there with a use and those that outlasted the band.
 * From those it works out a price: the frame time that must be spent on such a page, from here on, for
 * each fault that keeping it saves.
 *
 * Time is counted in faults. The bands are 0, 1, 2, 3, 4-5, 6-7, 8-11 and so on, two for each doubling.
 */
#ifndef MM_POLICY_LIFE_H
#define MM_POLICY_LIFE_H

#include <secondhand/policy.h>

/* Kind 0 is for pages that have not been reused yet, of which less is expected. */
enum { MM_LIFE_KINDS = 9, MM_LIFE_BANDS = 56 };

/* The price of one frame held for one fault, and the highest price. */
enum { MM_LIFE_UNIT = 16, MM_LIFE_HIGHEST = 1 << 30 };

/* One page's wait for its next use. */
struct mm_life {
    uint32_t since;
    uint8_t kind;
    uint8_t band; /* it has been counted as outlasting those before this one */
};

struct mm_life_cell {
    uint32_t ended, outlasted;
    uint32_t price;
};

struct mm_life_table {
    struct mm_life_cell cells[MM_LIFE_KINDS][MM_LIFE_BANDS];
    uint32_t last_band; /* holds all longer waits too */
};

/* The page was still idle at this time. */
void mm_life_goes_on(struct mm_life_table *table, struct mm_life *life, uint32_t time);

/* The page was used at this time. */
void mm_life_ends(struct mm_life_table *table, struct mm_life *life, uint32_t time);

/* Works out every price anew, for a memory of this many frames, in O(log frames). */
void mm_life_learn(struct mm_life_table *table, uint32_t frames);

/* Forgets an eighth of every count. */
void mm_life_fade(struct mm_life_table *table);

/* Never 0, once the table has learned. */
uint32_t mm_life_price(const struct mm_life_table *table, const struct mm_life *life, uint32_t time);

#endif
