/* Gives the pages of a trace dense numbers, through a hash table. */
#include "tools/trace/pages.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>

#include "tools/cli/printable.h"

enum { FIRST_BITS = 10, LARGE_BITS = 20, FEWEST_BYTES_A_PAGE = 64, OWNER_BYTES = 24, NEIGHBOURS = 8, LOOK_AHEAD = 16 };

/* An entry of the table has these bits of its page's hash above the number, so a probe seldom reads another's name. */
static const uint32_t TAG = 0xfe000000;
_Static_assert(TRACE_MAX_PAGES < 1 << 25, "a page's number fits below the tag");

/* A small table is at most a quarter full, for speed, and a large one half full, for size. */
static uint32_t capacity_of(unsigned bits)
{
    return 1U << (bits - (bits < LARGE_BITS ? 2 : 1));
}

static scope_t scope_of(const struct trace_pages *pages, uint32_t page)
{
    return pages->scopes ? pages->scopes[page] : 0;
}

/* Consecutive names share a hash, and so a cache line of the table, since traces so often run through them. */
static uint64_t hash_of(scope_t scope, uint64_t name)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15, group = name / NEIGHBOURS + scope * golden_ratio;

    return (group ^ group >> 32) * golden_ratio;
}

static uint32_t page_in(uint32_t entry)
{
    return (entry & ~TAG) - 1;
}

static uint32_t *place_of(const struct trace_pages *pages, scope_t scope, uint64_t name)
{
    const uint64_t hash = hash_of(scope, name);
    size_t place = hash >> (64 - pages->bits) ^ name % NEIGHBOURS;

    for (uint32_t entry; (entry = pages->table[place]);) {
        if (!((entry ^ hash) & TAG) && pages->names[page_in(entry)] == name && scope_of(pages, page_in(entry)) == scope)
            break;
        place = (place + NEIGHBOURS + 1) & (((size_t)1 << pages->bits) - 1);
    }
    return &pages->table[place];
}

static void enter(struct trace_pages *pages, uint32_t page)
{
    const scope_t scope = scope_of(pages, page);
    const uint64_t name = pages->names[page];

    *place_of(pages, scope, name) = ((uint32_t)hash_of(scope, name) & TAG) | (page + 1);
}

static bool resize_arrays(struct trace_pages *pages, uint32_t capacity)
{
    uint64_t *names = reallocarray(pages->names, capacity, sizeof *names);

    if (!names)
        return false;
    pages->names = names;
    scope_t *scopes = pages->scopes ? reallocarray(pages->scopes, capacity, sizeof *scopes) : NULL;
    if (pages->scopes && !scopes)
        return false;
    pages->scopes = scopes;
    return true;
}

static bool resize(struct trace_pages *pages, unsigned bits)
{
    uint32_t *table = calloc((size_t)1 << bits, sizeof *table);

    if (!table || !resize_arrays(pages, capacity_of(bits))) {
        free(table);
        return false;
    }
    free(pages->table);
    pages->table = table;
    pages->bits = bits;
    for (uint32_t page = 0; page < pages->count; page++) {
        const uint32_t later = page + LOOK_AHEAD;
        if (later < pages->count) /* a large table misses the cache at every page, so let the misses overlap */
            __builtin_prefetch(&table[hash_of(scope_of(pages, later), pages->names[later]) >> (64 - bits)], 1);
        enter(pages, page);
    }
    return true;
}

struct trace_pages *pages_create(uint32_t limit)
{
    struct trace_pages *pages = calloc(1, sizeof *pages);

    if (pages && resize(pages, FIRST_BITS)) {
        pages->limit = limit;
        return pages;
    }
    pages_destroy(pages);
    return NULL;
}

void pages_destroy(struct trace_pages *pages)
{
    if (!pages)
        return;
    dictionary_free(&pages->words);
    free(pages->table);
    free(pages->names);
    free(pages->scopes);
    free(pages);
}

static __attribute__((noinline)) uint32_t add(struct trace_pages *pages, scope_t scope, uint64_t name)
{
    const bool full = pages->count == capacity_of(pages->bits);

    if (pages->count == pages->limit || (full && !resize(pages, pages->bits + 1)))
        return NO_PAGE;
    if (scope && !pages->scopes && (pages->scopes = calloc(capacity_of(pages->bits), sizeof(scope_t))) == NULL)
        return NO_PAGE;
    pages->names[pages->count] = name;
    if (pages->scopes)
        pages->scopes[pages->count] = scope;
    enter(pages, pages->count);
    return pages->count++;
}

uint32_t pages_number(struct trace_pages *pages, scope_t owner, uint64_t name)
{
    const uint32_t found = *place_of(pages, owner, name);

    return found ? page_in(found) : add(pages, owner, name);
}

uint32_t pages_number_of_word(struct trace_pages *pages, scope_t owner, struct span name)
{
    const uint32_t word = dictionary_number(&pages->words, name);

    return word == NO_WORD ? NO_PAGE : pages_number(pages, owner | SCOPE_OF_WORDS, word);
}

scope_t pages_owner(struct trace_pages *pages, struct span name)
{
    const uint32_t word = dictionary_number(&pages->words, name);

    return word == NO_WORD ? 0 : 2 * (word + 1);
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

/* ---- Labels ---- */

static size_t spell_word(const struct trace_pages *pages, uint32_t number, char *text, size_t size)
{
    const struct span word = dictionary_word(&pages->words, number);

    printable_into(text, size, word.at, span_length(word));
    return strlen(text);
}

void trace_page_label(const struct trace_pages *pages, uint32_t page, char label[TRACE_LABEL_BYTES])
{
    const scope_t scope = scope_of(pages, page);
    const uint64_t name = pages->names[page];
    size_t length = scope / 2 ? spell_word(pages, scope / 2 - 1, label, OWNER_BYTES) : 0;

    if (scope / 2)
        label[length++] = ':';
    if (scope & SCOPE_OF_WORDS)
        spell_word(pages, (uint32_t)name, label + length, TRACE_LABEL_BYTES - length);
    else
        snprintf(label + length, TRACE_LABEL_BYTES - length, pages->hexadecimal ? "0x%" PRIx64 : "%" PRIu64, name);
}

static uint32_t find_label(const struct trace_pages *pages, struct span wanted)
{
    char label[TRACE_LABEL_BYTES];

    for (uint32_t page = 0; page < pages->count; page++) {
        trace_page_label(pages, page, label);
        if (strlen(label) == span_length(wanted) && memcmp(label, wanted.at, span_length(wanted)) == 0)
            return page;
    }
    return NO_PAGE;
}

static uint32_t number_label(struct trace_pages *pages, struct span label)
{
    const char *colon = memchr(label.at, ':', span_length(label));
    const scope_t owner = colon ? pages_owner(pages, (struct span){label.at, colon}) : 0;
    char spelling[LONGEST_NAME];
    uint64_t number;

    label.at = colon ? colon + 1 : label.at;
    if (has_hex_prefix(label) ? parse_hex(label, &number) : parse_decimal(label, &number))
        return pages_number(pages, owner, number);
    return name_class(label) == NAME_BAD ? NO_PAGE : pages_number_of_word(pages, owner, in_capitals(label, spelling));
}

uint32_t trace_page_named(struct trace *trace, const char *label, size_t length)
{
    const struct span wanted = {label, label + length};
    const uint32_t found = trace->pages->scopes ? find_label(trace->pages, wanted) : NO_PAGE;
    const uint32_t page = found == NO_PAGE ? number_label(trace->pages, wanted) : found;

    trace->page_count = trace->pages->count;
    return page;
}
