/* Splits rows into cells, and tells what a cell holds. */
#include "tools/trace/cells.h"

#include <ctype.h>
#include <string.h>

enum { COLUMN_NAME_BYTES = 32 };

static bool is_padding(const struct cells *cells, char character)
{
    return character == ' ' || (character == '\t' && cells->delimiter != '\t');
}

static struct span trim(const struct cells *cells, struct span span)
{
    while (span.at < span.end && is_padding(cells, *span.at))
        span.at++;
    while (span.at < span.end && is_padding(cells, span.end[-1]))
        span.end--;
    return span;
}

/* The quote that closes a cell. Two quotes in a row stand for one. */
static const char *closing_quote(const char *at, const char *end)
{
    while ((at = memchr(at, '"', (size_t)(end - at))) && at + 1 < end && at[1] == '"')
        at += 2;
    return at;
}

struct cells cells_of(struct span row, char delimiter)
{
    if (delimiter == '|' && row.at < row.end && *row.at == '|')
        row.at++; /* the edge of a drawn table */
    return (struct cells){.rest = row, .delimiter = delimiter};
}

bool next_cell(struct cells *cells, struct span *cell)
{
    const struct span rest = trim(cells, cells->rest);
    const char *at = rest.at;

    if (cells->delimiter == ANY_DELIMITER)
        return next_field(&cells->rest, cell);
    if (cells->done)
        return false;
    if (at < rest.end && *at == '"') {
        at = closing_quote(at + 1, rest.end);
        cells->unclosed = !at;
        at = at ? at : rest.end;
    }
    while (at < rest.end && *at != cells->delimiter && !(cells->delimiter == ' ' && *at == '\t'))
        at++;
    *cell = trim(cells, (struct span){rest.at, at});
    if (span_length(*cell) >= 2 && *cell->at == '"' && cell->end[-1] == '"')
        *cell = trim(cells, (struct span){cell->at + 1, cell->end - 1});
    cells->done = at == rest.end;
    cells->rest.at = cells->done ? at : at + 1;
    return true;
}

struct span unquoted(struct span cell, char *room)
{
    char *end = room;

    if (!memchr(cell.at, '"', span_length(cell)))
        return cell;
    for (; cell.at < cell.end; cell.at += 1 + (*cell.at == '"' && cell.at + 1 < cell.end && cell.at[1] == '"'))
        *end++ = *cell.at;
    return (struct span){room, end};
}

struct span cell_at(struct span row, char delimiter, int column)
{
    struct cells cells = cells_of(row, delimiter);
    struct span cell;

    while (next_cell(&cells, &cell))
        if (column-- == 0)
            return cell;
    return (struct span){row.end, row.end};
}

int count_cells(struct span row, char delimiter)
{
    struct cells cells = cells_of(row, delimiter);
    int count = 0;

    for (struct span cell; next_cell(&cells, &cell);)
        count++;
    return count;
}

/* Three zeros could follow a thousands separator, and stay. */
struct span bare_number(struct span cell)
{
    const char *point = memchr(cell.at, '.', span_length(cell));

    if (point && span_among((struct span){point, cell.end}, ".0 .00"))
        cell.end = point;
    cell.end -= span_length(cell) > 1 && cell.end[-1] == ':';
    return cell;
}

/* A number with a sign, or with a decimal point or comma. */
static bool is_real(struct span cell)
{
    size_t digits = 0, points = 0;

    for (cell.at += *cell.at == '-'; cell.at < cell.end; cell.at++) {
        if (!is_digit(*cell.at) && *cell.at != '.' && *cell.at != ',')
            return false;
        *(is_digit(*cell.at) ? &digits : &points) += 1;
    }
    return digits && points <= 1 && is_digit(cell.end[-1]);
}

enum cell_type cell_type(struct span cell)
{
    const struct span number = bare_number(cell);
    uint64_t value;
    bool write;

    if (!span_length(number))
        return CELL_EMPTY;
    if (parse_decimal(number, &value))
        return CELL_DECIMAL;
    if (parse_access(cell, &write))
        return CELL_KIND;
    return is_number(number) ? CELL_HEX : is_real(number) ? CELL_REAL : CELL_WORD;
}

bool is_named(struct span cell, const char *names)
{
    char name[COLUMN_NAME_BYTES];
    size_t length = 0;

    for (const char *at = cell.at; at < cell.end && *at != '(' && *at != '[' && length < sizeof name; at++)
        if (isalnum((unsigned char)*at))
            name[length++] = *at;
    return span_among((struct span){name, name + length}, names);
}
