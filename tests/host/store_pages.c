#include "tests/host/store_pages.h"

#include <stdlib.h>
#include <string.h>

enum { WORDS = MM_PAGE_SIZE / 4 };

static uint32_t draw_word(uint64_t *seed)
{
    uint64_t mixed = *seed += 0x9E3779B97F4A7C15;

    mixed = (mixed ^ mixed >> 31) * 0xD6E8FEB86659FD93;
    return (uint32_t)((mixed ^ mixed >> 29) * 0xD6E8FEB86659FD93 >> 32);
}

uint32_t store_draw(uint64_t *seed, uint32_t bound)
{
    return draw_word(seed) % bound;
}

/* Of each four fields one is a counter, one is a small number, and two never change. */
static void make_records(uint32_t *words, uint64_t *seed)
{
    const uint32_t stride = 4 * (1 + store_draw(seed, 12)), step = 1 + store_draw(seed, 40);

    for (uint32_t index = 0; index < WORDS; index++) {
        const uint32_t before = index < stride ? draw_word(seed) : words[index - stride];
        words[index] = index % 4 == 1 ? store_draw(seed, 4000) : before + (index % 4 == 2 ? step : 0);
    }
}

static void make_text(char *text, uint64_t *seed)
{
    static const char *const phrases[] = {"the hand of the clock ", "clears the accessed bit, ", "and ",
                                          "a dirty page ",          "goes to its slot.\n",       "evicts a victim ",
                                          "when memory is short "};

    for (size_t at = 0; at < MM_PAGE_SIZE;)
        for (const char *letter = phrases[store_draw(seed, 7)]; *letter && at < MM_PAGE_SIZE; letter++)
            text[at++] = *letter;
}

/* Stretches of noise and of copies, of every length and distance, which reach the corners of the formats. */
static void make_patchwork(uint8_t *bytes, uint64_t *seed)
{
    for (uint32_t at = 0; at < MM_PAGE_SIZE;) {
        const uint32_t end = at + 1 + store_draw(seed, 2U << store_draw(seed, 11));
        const uint32_t distance = store_draw(seed, 2U << store_draw(seed, 12));
        for (const bool copy = distance && distance <= at; at < end && at < MM_PAGE_SIZE; at++)
            bytes[at] = copy ? bytes[at - distance] : (uint8_t)draw_word(seed);
    }
}

void *store_page(enum page_kind kind, uint64_t seed)
{
    uint32_t *words = calloc(WORDS, sizeof *words);
    const uint32_t word = draw_word(&seed) * (uint32_t)(seed % 3 != 0);

    for (uint32_t index = 0; index < WORDS && (kind == PAGE_REPEATED || kind == PAGE_NOISE); index++)
        words[index] = kind == PAGE_NOISE ? draw_word(&seed) : word;
    for (uint32_t count = 1 + store_draw(&seed, 20); count && kind == PAGE_SPARSE; count--)
        words[store_draw(&seed, WORDS)] = draw_word(&seed) >> store_draw(&seed, 32) | 1;
    if (kind == PAGE_RECORDS)
        make_records(words, &seed);
    if (kind == PAGE_TEXT)
        make_text((char *)words, &seed);
    if (kind == PAGE_PATCHWORK)
        make_patchwork((uint8_t *)words, &seed);
    return words;
}
