/* Finds the delimiter, the rows and the header of a table in the lines that are buffered. */
#include "tools/trace/outline.h"

#include <limits.h>

#include "tools/trace/column_names.h"

enum { OUTLINED_ROWS = 200 };

/* ---- The delimiter ---- */

static bool is_value(enum cell_type type)
{
    return type != CELL_EMPTY && type != CELL_WORD;
}

/* How well a delimiter splits the rows. */
struct fit {
    unsigned rows, split_rows, even_rows, cells, values;
};

static struct fit fit_of(struct cursor cursor, char delimiter)
{
    struct fit fit = {0};
    int before = 0;

    for (struct line row; fit.rows < OUTLINED_ROWS && cursor_next(&cursor, &row); fit.rows++) {
        struct cells cells = cells_of(row.text, delimiter);
        int count = 0;
        for (struct span cell; count < MOST_COLUMNS && next_cell(&cells, &cell); count++) {
            const enum cell_type type = cell_type(cell);
            fit.values += is_value(type);
            fit.cells += type != CELL_EMPTY;
        }
        fit.split_rows += count > 1;
        fit.even_rows += !before || count == before;
        before = count;
    }
    return fit;
}

/* The one that sets most numbers apart. Tabs that only align columns are blanks, and a row may mix several signs. */
static char find_delimiter(struct cursor cursor)
{
    const struct fit mixed = fit_of(cursor, ANY_DELIMITER);
    struct fit best = {0};
    char chosen = ' ';

    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
        const struct fit fit = fit_of(cursor, *delimiter);
        const bool aligns = *delimiter == '\t' && 4 * fit.even_rows < 3 * fit.rows;
        const bool usable = *delimiter == ' ' || (2 * fit.split_rows >= fit.rows && !aligns);
        if (usable && (!best.rows || fit.values > best.values)) {
            best = fit;
            chosen = *delimiter;
        }
    }
    const bool leaves_words = best.cells - best.values >= best.rows;
    return (char)(leaves_words && mixed.cells - mixed.values < mixed.rows ? ANY_DELIMITER : chosen);
}

/* ---- The rows ---- */

/* What most cells of each column are, in the later half of the first rows, where no title is. */
static void find_usual_types(struct cursor cursor, char delimiter, enum cell_type usual[MOST_COLUMNS])
{
    const unsigned rows = fit_of(cursor, delimiter).rows;
    unsigned counts[MOST_COLUMNS][CELL_TYPES] = {0};
    struct line row;

    for (unsigned i = 0; i < rows && cursor_next(&cursor, &row); i++) {
        struct cells cells = cells_of(row.text, delimiter);
        struct span cell;
        for (int column = 0; i >= rows / 2 && column < MOST_COLUMNS; column++)
            counts[column][next_cell(&cells, &cell) ? cell_type(cell) : CELL_EMPTY]++;
    }
    for (int column = 0; column < MOST_COLUMNS; column++) {
        unsigned *count = counts[column];
        count[CELL_HEX] += count[CELL_HEX] ? count[CELL_DECIMAL] : 0;
        usual[column] = CELL_EMPTY;
        for (enum cell_type type = 0; type < CELL_TYPES; type++)
            usual[column] = count[type] > count[usual[column]] ? type : usual[column];
    }
}

static bool fits(struct span cell, enum cell_type usual)
{
    const enum cell_type type = cell_type(cell);
    uint64_t number;

    return (is_value(type) && (type == CELL_KIND) == (usual == CELL_KIND)) ||
           (usual == CELL_HEX && parse_hex(cell, &number));
}

/*
 * A title or header has words where the rows have most of their numbers. Above nothing but words, a known name tells.
 * A row that was cut is none: it starts as the rows do, or has mostly numbers.
 */
static bool is_heading(struct span line, char delimiter, const enum cell_type usual[MOST_COLUMNS])
{
    struct cells cells = cells_of(line, delimiter);
    int valued = 0, misfits = 0, words = 0, numbers = 0, known = 0;

    if (is_value(usual[0]) && usual[0] != CELL_KIND && fits(cell_at(line, delimiter, 0), usual[0]))
        return false;
    for (int column = 0; column < MOST_COLUMNS; column++) {
        struct span cell;
        if (!next_cell(&cells, &cell))
            cell = (struct span){line.end, line.end};
        const enum cell_type type = cell_type(cell);
        valued += is_value(usual[column]);
        misfits += is_value(usual[column]) && !fits(cell, usual[column]);
        words += type >= CELL_KIND && !is_digit(*cell.at) && (valued > 1 || name_class(cell) != NAME_NUMBERED);
        numbers += type == CELL_DECIMAL || type == CELL_REAL;
        known += is_named(cell, PAGE_NAMES " " WEAK_PAGE_NAMES " " KEY_NAMES);
    }
    return valued ? words && words >= numbers && 2 * misfits > valued : known;
}

static void measure_rows(struct outline *outline)
{
    struct cursor cursor = outline->rows;
    unsigned widths[MOST_COLUMNS + 1] = {0}, rows = 0;
    int before = MOST_COLUMNS;

    outline->fewest = MOST_COLUMNS;
    for (struct line row; rows < SAMPLED_ROWS && cursor_next(&cursor, &row); rows++) {
        const int count = count_cells(row.text, outline->delimiter);
        outline->fewest = before < outline->fewest ? before : outline->fewest;
        before = count < MOST_COLUMNS ? count : MOST_COLUMNS;
        outline->widest = before > outline->widest ? before : outline->widest;
        if (++widths[before] > widths[outline->width])
            outline->width = before;
    }
    outline->fewest = rows > 1 ? outline->fewest : outline->width;
    outline->even = rows - widths[outline->width] <= (rows + 8) / 10;
}

struct outline outline_of(struct cursor cursor)
{
    struct outline outline = {.delimiter = find_delimiter(cursor), .rows = cursor};
    enum cell_type usual[MOST_COLUMNS];
    struct line line;

    find_usual_types(cursor, outline.delimiter, usual);
    for (unsigned title = 0; title <= MAX_TITLE_LINES && cursor_next(&cursor, &line); title++) {
        if (!is_heading(line.text, outline.delimiter, usual))
            break;
        outline.heading = line;
        outline.rows = cursor;
    }
    measure_rows(&outline);
    return outline;
}

/* ---- The header ---- */

static bool has_named_cells(struct span line, char delimiter, int fewest, int most)
{
    struct cells cells = cells_of(line, delimiter);
    int count = 0, filled = 0;

    for (struct span cell; next_cell(&cells, &cell);) {
        count++;
        filled = span_length(cell) ? count : filled;
    }
    return filled && filled <= most && count >= fewest;
}

char header_delimiter(const struct outline *outline, struct span line)
{
    const bool exact = outline->delimiter != ' ' && outline->delimiter != ANY_DELIMITER;

    if (exact && count_cells(line, outline->delimiter) > 1 &&
        has_named_cells(line, outline->delimiter, outline->fewest, INT_MAX))
        return outline->delimiter;
    for (const char *delimiter = ",;\t| "; *delimiter; delimiter++)
        if (has_named_cells(line, *delimiter, outline->fewest, outline->widest))
            return *delimiter;
    return NO_DELIMITER;
}

struct span header_of(const struct lines *lines, const struct outline *outline)
{
    struct span comments = lines_preamble(lines), comment;

    if (outline->heading.number)
        return outline->heading.text;
    while (previous_comment(&comments, &comment))
        if (header_delimiter(outline, comment) != NO_DELIMITER)
            return comment;
    return (struct span){comments.at, comments.at};
}
