/* A whole trace in memory, and the future that opt needs. */
#include <secondhand/policy.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/options.h"
#include "tools/trace/reader.h"

enum { FEWEST_DEFAULT_FRAMES = 3 };

static bool read_all(struct trace_reader *reader, struct trace *trace, uint32_t most, char error[TRACE_ERROR_BYTES])
{
    const reference_t *refs;
    size_t count, capacity = 0;

    while (trace_read(reader, &refs, &count, error)) {
        if (!count)
            return true;
        const size_t needed = trace->count + count;
        if (needed > most)
            return reader_fail(reader,
                               "more than %u references, which is the limit here; "
                               "sim has none when it is given --frames and a policy other than opt",
                               most);
        if (needed > capacity) {
            capacity = needed + needed / 2 < most ? needed + needed / 2 : most;
            reference_t *grown = reallocarray(trace->refs, capacity, sizeof *grown);
            if (!grown)
                return reader_fail(reader, "out of memory after %u references", trace->count);
            trace->refs = grown;
        }
        memcpy(trace->refs + trace->count, refs, count * sizeof *refs);
        trace->count = (uint32_t)needed;
    }
    return false;
}

bool trace_load(struct trace *trace, const struct trace_source *source, uint32_t most, char error[TRACE_ERROR_BYTES])
{
    struct trace_reader *reader = trace_open(source, error);

    *trace = (struct trace){0};
    if (!reader)
        return false;
    const bool loaded = read_all(reader, trace, most, error);
    memcpy(trace->about, reader->about, sizeof trace->about);
    trace->pages = reader->pages;
    trace->page_count = reader->pages->count;
    reader->pages = NULL;
    trace_close(reader);
    if (!loaded)
        trace_free(trace);
    return loaded;
}

bool trace_find_next_uses(struct trace *trace, char error[TRACE_ERROR_BYTES])
{
    uint32_t *upcoming = calloc(trace->page_count, sizeof *upcoming); /* by page; position 0 is nobody's next */

    trace->next_use = upcoming ? calloc(trace->count, sizeof *trace->next_use) : NULL;
    if (!trace->next_use) {
        snprintf(error, TRACE_ERROR_BYTES, "out of memory for the future of %u references", trace->count);
        free(upcoming);
        return false;
    }
    for (uint32_t position = trace->count; position-- > 0;) {
        uint32_t *next = &upcoming[reference_page(trace->refs[position])];
        trace->next_use[position] = *next ? *next : MM_NEVER;
        *next = trace->refs[position] & REFERENCE_FREE ? 0 : position;
    }
    free(upcoming);
    return true;
}

uint32_t trace_references(const struct trace *trace)
{
    uint32_t count = 0;

    for (uint32_t position = 0; position < trace->count; position++)
        count += !(trace->refs[position] & REFERENCE_FREE);
    return count;
}

void trace_free(struct trace *trace)
{
    free(trace->refs);
    free(trace->next_use);
    pages_destroy(trace->pages);
    *trace = (struct trace){0};
}

uint32_t trace_default_frames(const struct trace *trace)
{
    const uint32_t quarter = (uint32_t)MIN(trace->page_count / 4, option_table[OPTION_frames].maximum);

    return quarter > FEWEST_DEFAULT_FRAMES ? quarter : FEWEST_DEFAULT_FRAMES;
}
