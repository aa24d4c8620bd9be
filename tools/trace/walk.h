/* Looks ahead through the items of the buffered lines: `while (walk_line(&walk)) while (items_next(&walk.items, ...` */
#ifndef TOOLS_TRACE_WALK_H
#define TOOLS_TRACE_WALK_H

#include "tools/trace/reader.h"

struct walk {
    struct cursor cursor;
    struct items items;
    struct line line;
};

static inline struct walk walk_of(struct trace_reader *reader, struct notation notation)
{
    return (struct walk){.cursor = reader->lines.cursor, .items = {.notation = notation, .scratch = reader->scratch}};
}

/* It passes over a line that has only a label. */
static inline bool walk_line(struct walk *walk)
{
    do {
        if (!cursor_next(&walk->cursor, &walk->line))
            return false;
        items_start(&walk->items, walk->line.text);
    } while (!span_length(walk->items.rest));
    return true;
}

#endif
