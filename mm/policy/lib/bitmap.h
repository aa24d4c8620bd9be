/*
 * A set of seats that can find its next member without a walk. Above the bit for each seat there
 * is a bit for each word that is not zero, and so on up, so a search skips a million seats in four steps.
 */
#ifndef MM_POLICY_BITMAP_H
#define MM_POLICY_BITMAP_H

#include <secondhand/policy.h>

enum { MM_BITMAP_LEVELS = 4, MM_BITMAP_WORD = 32 };

struct mm_bitmap {
    uint32_t *level[MM_BITMAP_LEVELS];
};

void mm_bitmap_start(struct mm_bitmap *bitmap, struct mm_policy *policy);

static inline bool mm_bitmap_has(const struct mm_bitmap *bitmap, mm_seat_t seat)
{
    return bitmap->level[0][seat / MM_BITMAP_WORD] >> seat % MM_BITMAP_WORD & 1;
}

static inline void mm_bitmap_add(struct mm_bitmap *bitmap, mm_seat_t seat)
{
    for (uint32_t level = 0, bit = seat; level < MM_BITMAP_LEVELS; level++, bit /= MM_BITMAP_WORD) {
        uint32_t *word = &bitmap->level[level][bit / MM_BITMAP_WORD];
        const uint32_t before = *word;
        *word = before | 1u << bit % MM_BITMAP_WORD;
        if (before)
            return;
    }
}

static inline void mm_bitmap_remove(struct mm_bitmap *bitmap, mm_seat_t seat)
{
    for (uint32_t level = 0, bit = seat; level < MM_BITMAP_LEVELS; level++, bit /= MM_BITMAP_WORD)
        if ((bitmap->level[level][bit / MM_BITMAP_WORD] &= ~(1u << bit % MM_BITMAP_WORD)) != 0)
            return;
}

/* The first member at or after `from`, going round at `seats`; MM_NO_SEAT when the set is empty. */
mm_seat_t mm_bitmap_next(const struct mm_bitmap *bitmap, mm_seat_t from, uint32_t seats);

#endif
