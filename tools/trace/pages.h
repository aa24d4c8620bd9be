/* Gives the pages of a trace dense numbers, and remembers what the trace calls them. */
#ifndef TOOLS_TRACE_PAGES_H
#define TOOLS_TRACE_PAGES_H

#include "tools/trace/dictionary.h"
#include "tools/trace/trace.h"

#define NO_PAGE UINT32_MAX

/* The set of names that a page's name belongs to: twice the number of its owner, which is 0 for none, plus these. */
typedef uint32_t scope_t;
enum { SCOPE_OF_NUMBERS = 0, SCOPE_OF_WORDS = 1 };

struct trace_pages {
    uint64_t *names; /* by dense number: the page's number in the trace, or in `words` */
    scope_t *scopes; /* the same; NULL while all are 0 */
    uint32_t *table; /* open addressing: a tag and a dense number plus 1, or 0 */
    uint32_t count, limit;
    unsigned bits; /* the table has 2^bits places */
    bool hexadecimal;
    struct dictionary words;
};

struct trace_pages *pages_create(uint32_t limit);
void pages_destroy(struct trace_pages *pages);

/* The dense number of a page, old or new. NO_PAGE when the limit is reached, or memory is short. */
uint32_t pages_number(struct trace_pages *pages, scope_t owner, uint64_t name);
uint32_t pages_number_of_word(struct trace_pages *pages, scope_t owner, struct span name);

/* The scope of an owner's pages, or 0 when memory is short. */
scope_t pages_owner(struct trace_pages *pages, struct span name);

#endif
