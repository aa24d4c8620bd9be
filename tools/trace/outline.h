/* What a table looks like before anyone has said what its columns mean. */
#ifndef TOOLS_TRACE_OUTLINE_H
#define TOOLS_TRACE_OUTLINE_H

#include "tools/trace/cells.h"
#include "tools/trace/lines.h"

#define NO_DELIMITER '\n'

enum { MAX_TITLE_LINES = 50, MOST_COLUMNS = 64, SAMPLED_ROWS = 1000 };

struct outline {
    char delimiter;
    struct cursor rows;        /* at the first row */
    struct line heading;       /* the line above it; its number is 0 when there is none */
    int width, fewest, widest; /* the cells of most rows, of the shortest but for the last, and of the longest */
    bool even;                 /* nearly every row has `width` cells */
};

/* Looks ahead for the delimiter, and for the rows below any title and header. */
struct outline outline_of(struct cursor cursor);

/* The delimiter by which a line has a name for each column, or NO_DELIMITER. It may differ from that of the rows. */
char header_delimiter(const struct outline *outline, struct span line);

/* The heading, or else the last comment that could be a header, or else nothing. */
struct span header_of(const struct lines *lines, const struct outline *outline);

#endif
