/* The cells of a table's rows, and what a table looks like before anyone has said what its columns mean. */
#ifndef TOOLS_TRACE_CELLS_H
#define TOOLS_TRACE_CELLS_H

#include "tools/trace/lines.h"

/* A blank stands for any run of blanks, and this for any run of the separators of fields. */
#define ANY_DELIMITER '\0'
#define NO_DELIMITER '\n'

enum { MAX_TITLE_LINES = 50, MOST_COLUMNS = 64, SAMPLED_ROWS = 1000 };

struct cells {
    struct span rest;
    char delimiter;
    bool done, unclosed;
};

struct cells cells_of(struct span row, char delimiter);

/* Without its quotes and padding. */
bool next_cell(struct cells *cells, struct span *cell);

/* An empty one when the row is too short. */
struct span cell_at(struct span row, char delimiter, int column);
int count_cells(struct span row, char delimiter);

/* Without what only decorates a number: the .0 of a data frame, or a colon. */
struct span bare_number(struct span cell);

enum cell_type { CELL_EMPTY, CELL_DECIMAL, CELL_HEX, CELL_REAL, CELL_KIND, CELL_WORD, CELL_TYPES };

enum cell_type cell_type(struct span cell);

/* Whether a header's cell is one of the `names`, without regard to case, punctuation, blanks or a unit in brackets. */
bool is_named(struct span cell, const char *names);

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
