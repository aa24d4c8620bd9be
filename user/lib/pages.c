/* Pages that know what they should hold. */
#include "user/lib/pages.h"

enum { WORD_STEP = 0x3c6ef35f };

void page_fill(volatile uint32_t *page, uint32_t identity)
{
    uint32_t value = scramble(identity);

    for (uint32_t word = 0; word < PAGE_WORDS; word++, value += WORD_STEP)
        page[word] = value;
}

uint32_t page_damage(const volatile uint32_t *page, uint32_t identity)
{
    uint32_t value = scramble(identity), damaged = 0;

    for (uint32_t word = 1; word < PAGE_WORDS; word++) {
        value += WORD_STEP;
        damaged += page[word] != value;
    }
    return damaged;
}

struct pages pages_create(uint32_t count)
{
    struct pages pages = {
        .words = task_allocate(count * PAGE_BYTES),
        .stamps = task_allocate(count * sizeof(uint32_t)),
        .count = count,
        .random = scramble(count),
    };

    for (uint32_t page = 0; page < count; page++) {
        page_fill(pages.words + page * PAGE_WORDS, page);
        pages.stamps[page] = scramble(page);
        pages.stamp_sum += pages.stamps[page];
    }
    return pages;
}

void pages_touch(struct pages *pages, uint32_t first, uint32_t count)
{
    uint32_t page = first + next_random(&pages->random) % count;
    uint32_t stamp = next_random(&pages->random);

    pages->damaged += pages->words[page * PAGE_WORDS] != pages->stamps[page];
    if (stamp >> 30 == 0) {
        pages->stamp_sum += stamp - pages->stamps[page];
        pages->stamps[page] = stamp;
        pages->words[page * PAGE_WORDS] = stamp;
    }
}

uint32_t pages_check(struct pages *pages)
{
    uint32_t stamp_sum = 0;

    for (uint32_t page = 0; page < pages->count; page++) {
        pages->damaged += pages->words[page * PAGE_WORDS] != pages->stamps[page];
        pages->damaged += page_damage(pages->words + page * PAGE_WORDS, page);
        stamp_sum += pages->stamps[page];
    }
    pages->damaged += stamp_sum != pages->stamp_sum;
    return pages->damaged;
}
