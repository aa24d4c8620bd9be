/* The search of a bitmap: climb until a word shows a member further on, then descend to that member. */
#include "bitmap.h"

enum { TOP = MM_BITMAP_LEVELS - 1, SEATS_IN_TOP_WORD = 1 << 5 * MM_BITMAP_LEVELS };

void mm_bitmap_start(struct mm_bitmap *bitmap, struct mm_policy *policy)
{
    for (uint32_t level = 0; level < MM_BITMAP_LEVELS; level++)
        mm_policy_bits(policy, &bitmap->level[level], 1);
}

/* The first seat under the lowest of these bits, which come from word `index` of this level. */
static mm_seat_t descend(const struct mm_bitmap *bitmap, uint32_t level, uint32_t index, uint32_t bits)
{
    for (;;) {
        index = index * MM_BITMAP_WORD + (uint32_t)__builtin_ctz(bits);
        if (level == 0)
            return index;
        bits = bitmap->level[--level][index];
    }
}

static mm_seat_t first_from_top_word(const struct mm_bitmap *bitmap, uint32_t index, uint32_t seats)
{
    for (; index <= seats / SEATS_IN_TOP_WORD; index++)
        if (bitmap->level[TOP][index])
            return descend(bitmap, TOP, index, bitmap->level[TOP][index]);
    return MM_NO_SEAT;
}

mm_seat_t mm_bitmap_next(const struct mm_bitmap *bitmap, mm_seat_t from, uint32_t seats)
{
    uint32_t bit = from;

    for (uint32_t level = 0; level < MM_BITMAP_LEVELS; level++, bit = bit / MM_BITMAP_WORD + 1) {
        const uint32_t bits = bitmap->level[level][bit / MM_BITMAP_WORD] & ~0u << bit % MM_BITMAP_WORD;
        if (bits)
            return descend(bitmap, level, bit / MM_BITMAP_WORD, bits);
    }
    const mm_seat_t later = first_from_top_word(bitmap, bit, seats);
    return later != MM_NO_SEAT ? later : first_from_top_word(bitmap, 0, seats);
}
