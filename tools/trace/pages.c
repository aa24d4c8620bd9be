/* Gives the pages of a trace dense numbers, through a hash table that is at most a quarter full. */
#include "tools/trace/pages.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { FIRST_BITS = 10, FEWEST_BYTES_A_PAGE = 64 };

static uint32_t *place_of(const struct trace_pages *pages, uint64_t name)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    size_t place = (name ^ name >> 32) * golden_ratio >> (64 - pages->bits);

    while (pages->table[place] && pages->names[pages->table[place] - 1] != name)
        place = (place + 1) & (((size_t)1 << pages->bits) - 1);
    return &pages->table[place];
}

static bool resize(struct trace_pages *pages, unsigned bits)
{
    uint32_t *table = calloc((size_t)1 << bits, sizeof *table);
    uint64_t *names = table ? reallocarray(pages->names, (size_t)1 << (bits - 2), sizeof *names) : NULL;

    if (!names) {
        free(table);
        return false;
    }
    free(pages->table);
    pages->table = table;
    pages->names = names;
    pages->bits = bits;
    for (uint32_t page = 0; page < pages->count; page++)
        *place_of(pages, names[page]) = page + 1;
    return true;
}

struct trace_pages *pages_create(uint32_t limit)
{
    struct trace_pages *pages = calloc(1, sizeof *pages);

    if (pages)
        pages->limit = limit;
    if (pages && resize(pages, FIRST_BITS))
        return pages;
    free(pages);
    return NULL;
}

void pages_destroy(struct trace_pages *pages)
{
    if (!pages)
        return;
    free(pages->table);
    free(pages->names);
    free(pages);
}

static __attribute__((noinline)) uint32_t add(struct trace_pages *pages, uint64_t name)
{
    const bool full = pages->count == 1U << (pages->bits - 2);

    if (pages->count == pages->limit || (full && !resize(pages, pages->bits + 1)))
        return NO_PAGE;
    *place_of(pages, name) = pages->count + 1;
    pages->names[pages->count] = name;
    return pages->count++;
}

uint32_t pages_number(struct trace_pages *pages, uint64_t name)
{
    const uint32_t found = *place_of(pages, name);

    return found ? found - 1 : add(pages, name);
}

/* A stream reserves address space for every page that may come, so it must not plan for more than could fit. */
uint32_t trace_page_limit(void)
{
    struct rlimit space;

    if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur / FEWEST_BYTES_A_PAGE >= TRACE_MAX_PAGES)
        return TRACE_MAX_PAGES;
    return (uint32_t)(space.rlim_cur / FEWEST_BYTES_A_PAGE);
}

uint32_t trace_page_count(const struct trace_pages *pages)
{
    return pages->count;
}

void trace_page_label(const struct trace_pages *pages, uint32_t page, char label[TRACE_LABEL_BYTES])
{
    const uint64_t name = pages->names[page];

    if (pages->letters && name >= FIRST_LETTER_NAME)
        snprintf(label, TRACE_LABEL_BYTES, "%c", 'A' + (int)(name - FIRST_LETTER_NAME));
    else
        snprintf(label, TRACE_LABEL_BYTES, pages->hexadecimal ? "0x%" PRIx64 : "%" PRIu64, name);
}
