/* The cells of a table's rows. */
#ifndef TOOLS_TRACE_CELLS_H
#define TOOLS_TRACE_CELLS_H

#include "tools/trace/fields.h"

/* A blank stands for any run of blanks, and this for any run of the separators of fields. */
#define ANY_DELIMITER '\0'

struct cells {
    struct span rest;
    char delimiter;
    bool done, unclosed;
};

struct cells cells_of(struct span row, char delimiter);

/* Without its quotes and padding. */
bool next_cell(struct cells *cells, struct span *cell);

/* With one quote for each two in a row, which may take a copy in `room`, as long as the cell. */
struct span unquoted(struct span cell, char *room);

/* An empty one when the row is too short. */
struct span cell_at(struct span row, char delimiter, int column);
int count_cells(struct span row, char delimiter);

/* Without what only decorates a number: the .0 of a data frame, or a colon. */
struct span bare_number(struct span cell);

enum cell_type { CELL_EMPTY, CELL_DECIMAL, CELL_HEX, CELL_REAL, CELL_KIND, CELL_WORD, CELL_TYPES };

enum cell_type cell_type(struct span cell);

/* Whether a header's cell is one of the `names`, without regard to case, punctuation, blanks or a unit in brackets. */
bool is_named(struct span cell, const char *names);

#endif
