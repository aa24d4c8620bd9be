#include "mm/store/deltas.h"

enum {
    GROUP = 8,
    MOST_GROUP_BYTES = 1 + GROUP * 5,
    FIRST_SAMPLE = 2 * MM_DELTAS_MOST_STRIDE, /* from here on, a word has two rows above it at any stride */
    SAMPLED_WORDS = MM_PAGE_WORDS - FIRST_SAMPLE,
};

_Static_assert(MOST_GROUP_BYTES + sizeof(uint32_t) <= MM_PACKED_SLACK,
               "a group that starts in bounds ends in the slack");

/* `up` is minus the stride. `rows` is how many rows lie above the word, as far as they matter. */
MM_STORE_INLINE uint32_t above(const mm_word_t *word, ptrdiff_t up, uint32_t rows)
{
    return rows ? word[up] : 0;
}

MM_STORE_INLINE uint32_t expected(const mm_word_t *word, ptrdiff_t up, uint32_t rows)
{
    return rows > 1 ? 2 * word[up] - word[2 * up] : above(word, up, rows);
}

MM_STORE_INLINE uint32_t rows_above(uint32_t index, uint32_t stride)
{
    return (uint32_t)(index >= stride) + (index >= 2 * stride);
}

/* The words at the start of a page that lack two rows above them, in whole groups. */
static uint32_t head_words(uint32_t stride)
{
    return (2 * stride + GROUP - 1) / GROUP * GROUP;
}

MM_STORE_INLINE bool fits(uint32_t difference, unsigned bits)
{
    return difference + (1U << (bits - 1)) < 1U << bits;
}

MM_STORE_INLINE uint8_t *put_difference(uint8_t *to, uint32_t difference)
{
    if (fits(difference, 14)) {
        if (fits(difference, 6)) {
            *to = (uint8_t)(difference << 2);
            return to + 1;
        }
        store32(to, difference * 4 + 1);
        return to + 2;
    }
    if (fits(difference, 22)) {
        store32(to, difference * 4 + 2);
        return to + 3;
    }
    if (fits(difference, 29)) {
        store32(to, difference * 8 + 3);
        return to + 4;
    }
    *to = 7;
    store32(to + 1, difference);
    return to + 5;
}

/* The signed number in the bits from `low` up to `end`. */
MM_STORE_INLINE uint32_t field(uint32_t bits, unsigned low, unsigned end)
{
    return (uint32_t)((int32_t)(bits << (32 - end)) >> (32 - end + low));
}

MM_STORE_INLINE uint32_t take_difference(const uint8_t **from)
{
    const uint32_t bits = load32(*from);

    if (!(bits & 1))
        return bits & 2 ? (*from += 3, field(bits, 2, 24)) : (*from += 1, field(bits, 2, 8));
    if (!(bits & 2))
        return *from += 2, field(bits, 2, 16);
    if (!(bits & 4))
        return *from += 4, field(bits, 3, 32);
    *from += 5;
    return load32(*from - 4);
}

MM_STORE_INLINE uint8_t *pack_word(const mm_word_t *word, ptrdiff_t up, uint32_t rows, uint8_t *to, uint8_t *flags,
                                   unsigned bit)
{
    if (*word == expected(word, up, rows))
        return to;
    *flags |= (uint8_t)(1U << bit);
    return put_difference(to, *word - above(word, up, rows));
}

uint32_t mm_deltas_pack(const mm_word_t *page, uint32_t stride, uint8_t *packed, uint32_t room)
{
    const ptrdiff_t up = -(ptrdiff_t)stride;
    const uint8_t *const end = packed + room;
    uint8_t *to = packed;

    for (uint32_t index = 0; index < head_words(stride) && to <= end; index += GROUP) {
        uint8_t *flags = to++;
        *flags = 0;
        for (unsigned bit = 0; bit < GROUP; bit++)
            to = pack_word(page + index + bit, up, rows_above(index + bit, stride), to, flags, bit);
    }
    for (const mm_word_t *word = page + head_words(stride); word < page + MM_PAGE_WORDS && to <= end; word += GROUP) {
        uint8_t *flags = to++;
        *flags = 0;
#pragma GCC unroll 8
        for (unsigned bit = 0; bit < GROUP; bit++)
            to = pack_word(word + bit, up, 2, to, flags, bit);
    }
    return to <= end ? (uint32_t)(to - packed) : 0;
}

MM_STORE_INLINE void unpack_word(mm_word_t *word, ptrdiff_t up, uint32_t rows, const uint8_t **from, bool flagged)
{
    *word = flagged ? take_difference(from) + above(word, up, rows) : expected(word, up, rows);
}

bool mm_deltas_unpack(const uint8_t *packed, uint32_t length, uint32_t stride, mm_word_t *page)
{
    const ptrdiff_t up = -(ptrdiff_t)stride;
    const uint8_t *from = packed, *const end = packed + length;
    mm_word_t *word = page;

    for (uint32_t index = 0; index < head_words(stride) && from < end; index += GROUP, word += GROUP) {
        const unsigned flags = *from++;
        for (unsigned bit = 0; bit < GROUP; bit++)
            unpack_word(word + bit, up, rows_above(index + bit, stride), &from, flags >> bit & 1);
    }
    for (; word < page + MM_PAGE_WORDS && from < end; word += GROUP) {
        const uint32_t flags = load32(from++);
#pragma GCC unroll 8
        for (unsigned bit = 0; bit < GROUP; bit++)
            unpack_word(word + bit, up, 2, &from, flags & 1U << bit);
    }
    return word == page + MM_PAGE_WORDS && from == end;
}

/* Samples are runs of words, spread over the page a prime number of words apart so as not to fall in step with records.
 */
uint32_t mm_deltas_estimate(const mm_word_t *page, uint32_t stride)
{
    enum { RUNS = 8, RUN = 8, APART = 113 * (MM_PAGE_WORDS / 1024) };
    const ptrdiff_t up = -(ptrdiff_t)stride;
    uint8_t packed[RUNS * MOST_GROUP_BYTES + sizeof(uint32_t)], *to = packed;

    for (const mm_word_t *run = page + FIRST_SAMPLE; run < page + FIRST_SAMPLE + RUNS * APART; run += APART)
        for (const mm_word_t *word = run; word < run + RUN; word++)
            if (*word != expected(word, up, 2))
                to = put_difference(to, *word - word[up]);
    return MM_PAGE_WORDS / GROUP + (uint32_t)(to - packed) * (MM_PAGE_WORDS / (RUNS * RUN));
}

uint32_t mm_deltas_find_stride(const mm_word_t *page)
{
    enum { SAMPLES = 8, APART = (SAMPLED_WORDS / SAMPLES - 2) | 1 };
    uint32_t best = 1, least = UINT32_MAX;

    for (uint32_t stride = 1; stride <= MM_DELTAS_MOST_STRIDE; stride++) {
        const mm_word_t *const row = page + FIRST_SAMPLE, *const upper = row - stride;
        uint32_t bits = 0;
#pragma GCC unroll 8
        for (uint32_t index = 0; index < SAMPLES * APART; index += APART)
            bits += 31U ^ (uint32_t)__builtin_clz((row[index] ^ upper[index]) | 1);
        if (bits < least) {
            least = bits;
            best = stride;
        }
    }
    return best;
}
