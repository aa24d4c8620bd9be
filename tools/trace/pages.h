/* Gives the pages of a trace dense numbers, and remembers what the trace calls them. */
#ifndef TOOLS_TRACE_PAGES_H
#define TOOLS_TRACE_PAGES_H

#include "tools/trace/trace.h"

/* A page's name is its number in the trace, or this plus a letter's place in the alphabet. */
#define FIRST_LETTER_NAME (UINT64_MAX - 25)

#define NO_PAGE UINT32_MAX

struct trace_pages {
    uint64_t *names; /* by dense number */
    uint32_t *table; /* open addressing by name: a dense number plus 1, or 0 */
    uint32_t count, limit;
    unsigned bits; /* the table has 2^bits places, and `names` a quarter of that */
    bool hexadecimal, letters;
};

struct trace_pages *pages_create(uint32_t limit);
void pages_destroy(struct trace_pages *pages);

/* The dense number of a page, old or new. NO_PAGE when there are TRACE_MAX_PAGES already, or memory is short. */
uint32_t pages_number(struct trace_pages *pages, uint64_t name);

#endif
