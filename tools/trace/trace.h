/*
 * Reading traces: every form in docs/traces.md, plain or compressed, from a file, a pipe or --refs.
 *
 * Pages are renumbered from 0 in the order of their first reference, and keep their own names as
 * labels. Stream a trace with trace_open() and trace_read(), or take all of it with trace_load().
 * A failure leaves a whole message in `error`: the file, the line, and what was expected.
 */
#ifndef TOOLS_TRACE_TRACE_H
#define TOOLS_TRACE_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "common/protocol.h"

enum {
    TRACE_ERROR_BYTES = 4096,
    TRACE_ABOUT_BYTES = 512,
    TRACE_LABEL_BYTES = 48,
    TRACE_MAX_PAGES = 30000000,
    TRACE_PAGE_SIZE = 4096,       /* unless --page-size says otherwise */
    TRACE_MAX_LOADED = 100000000, /* references held in memory; a stream has no limit */
};

/* The command line's words, as typed. NULL stands for an option that was not given. */
struct trace_source {
    const char *path;      /* TRACE; "-" is standard input */
    const char *refs;      /* --refs */
    const char *format;    /* --format */
    const char *page_size; /* --page-size */
    const char *columns;   /* --columns */
    bool for_replay;       /* the pages must fit the guest's address space */
};

/* In a reference string, a line of this and a page gives an entry with REFERENCE_FREE. To other tools it is a comment.
 */
#define FREE_MARK "#free "

#define TRACE_FORMATS                                                                                                  \
    "pages, addresses, page-rw, rw, lackey, dinero, pin, load-store, csv, csv-decimal, joined, oracle-general"
#define TRACE_ROLES "page, name, address, decimal, sector, rw, read, task, count, size, sector-count, writeback, -"

/* ---- Pages ---- */

struct trace_pages;

/* The most distinct pages that a trace may have: TRACE_MAX_PAGES, or fewer under `ulimit -v`. */
uint32_t trace_page_limit(void);

uint32_t trace_page_count(const struct trace_pages *pages);

/* The page as the trace names it: 7, B, P4, 0x4a0 for hexadecimal addresses, or 501:7 with its owner. Valid UTF-8. */
void trace_page_label(const struct trace_pages *pages, uint32_t page, char label[TRACE_LABEL_BYTES]);

/* ---- Streaming ---- */

struct trace_reader;

/* Checks the options, opens the input and detects its form. NULL on failure. */
struct trace_reader *trace_open(const struct trace_source *source, char error[TRACE_ERROR_BYTES]);
void trace_close(struct trace_reader *reader);

/* Points `refs` at the next references, which last until the next call. A `count` of 0 is the end. */
bool trace_read(struct trace_reader *reader, const reference_t **refs, size_t *count, char error[TRACE_ERROR_BYTES]);

/* The pages read so far. */
const struct trace_pages *trace_pages(const struct trace_reader *reader);

/* A line to show on standard error: the input's name and the form in which it is read. Empty for a plain --refs. */
const char *trace_about(const struct trace_reader *reader);

/* ---- A whole trace ---- */

struct trace {
    reference_t *refs;
    uint32_t count; /* at least 1; frees included */
    uint32_t page_count;
    uint32_t *next_use; /* for mm_reference(); NULL until trace_find_next_uses() */
    struct trace_pages *pages;
    char about[TRACE_ABOUT_BYTES]; /* as trace_about() */
};

/* Refuses a trace with more than `most` references, which is at most TRACE_MAX_LOADED. */
bool trace_load(struct trace *trace, const struct trace_source *source, uint32_t most, char error[TRACE_ERROR_BYTES]);
bool trace_find_next_uses(struct trace *trace, char error[TRACE_ERROR_BYTES]);
/* The entries that are not frees. */
uint32_t trace_references(const struct trace *trace);

/* The page with this label, which is added if the trace lacks it. UINT32_MAX if it is no label. Before next uses. */
uint32_t trace_page_named(struct trace *trace, const char *label, size_t length);

void trace_free(struct trace *trace);

/* The frames for a replay that was given none: a quarter of the pages, from 3 to the most that --frames allows. */
uint32_t trace_default_frames(const struct trace *trace);

#endif
