/* Guesses from the header's names, then from the shapes of well-known traces, and then from the values. */
#include "tools/trace/guess.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "tools/trace/column_names.h"

enum {
    GUESSED_COLUMNS = 24,
    FEW_ROWS = 10,
    MOST_OWNERS = 16,
    LOW_ADDRESS = 1 << 16,
    LARGEST_SIZE = 1 << 24,
    ALIGNMENT = 4
};

struct column {
    enum cell_type type; /* of most cells */
    unsigned rows, distinct, rises, falls;
    uint64_t highest, bits; /* of all the numbers together */
    struct span name;
    enum role role;
};

struct guess {
    struct column columns[GUESSED_COLUMNS];
    int width;
};

/* ---- What each column looks like ---- */

static int by_value(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void describe_values(struct column *column, uint64_t *values)
{
    for (unsigned row = 0; row < column->rows; row++) {
        column->rises += row && values[row] > values[row - 1];
        column->falls += row && values[row] < values[row - 1];
        column->highest = MAX(column->highest, values[row]);
        column->bits |= values[row];
    }
    qsort(values, column->rows, sizeof *values, by_value);
    for (unsigned row = 0; row < column->rows; row++)
        column->distinct += !row || values[row] != values[row - 1];
}

static struct column describe(const struct outline *outline, int number)
{
    struct column column = {.role = ROLE_NONE};
    struct cursor rows = outline->rows;
    unsigned types[CELL_TYPES] = {0};
    uint64_t values[SAMPLED_ROWS];

    for (struct line row; column.rows < SAMPLED_ROWS && cursor_next(&rows, &row); column.rows++) {
        const struct span cell = cell_at(row.text, outline->delimiter, number);
        types[cell_type(cell)]++;
        if (!parse_decimal(bare_number(cell), &values[column.rows]) && !parse_hex(cell, &values[column.rows]))
            values[column.rows] = span_hash(cell);
    }
    types[CELL_HEX] += 8 * types[CELL_HEX] > types[CELL_DECIMAL] ? types[CELL_DECIMAL] : 0;
    types[CELL_REAL] += types[CELL_REAL] ? types[CELL_DECIMAL] : 0;
    for (enum cell_type type = 0; type < CELL_TYPES; type++)
        column.type = types[type] > types[column.type] ? type : column.type;
    describe_values(&column, values);
    return column;
}

static bool is_time(const struct column *column)
{
    return column->type == CELL_DECIMAL && column->distinct > 2 && column->falls <= column->rises / 20 &&
           (column->rows >= FEW_ROWS || column->rises + 1 == column->rows);
}

static bool is_flag(const struct column *column)
{
    return column->type == CELL_DECIMAL && column->highest <= 1;
}

static bool is_decimal_address(const struct column *column)
{
    return column->type == CELL_DECIMAL && column->highest >= LOW_ADDRESS && column->bits % ALIGNMENT == 0 &&
           column->distinct > 2;
}

/* ---- By names ---- */

static bool give_by_name(struct guess *guess, const char *names, enum role role)
{
    for (struct column *column = guess->columns; column < guess->columns + guess->width; column++) {
        const bool holds_kinds = column->type == CELL_KIND || is_flag(column);
        if (column->role == ROLE_NONE && is_named(column->name, names) &&
            (holds_kinds || (role != ROLE_RW && role != ROLE_READ)) && (role != ROLE_TASK || column->distinct > 1)) {
            column->role = role == ROLE_ADDRESS && column->type == CELL_DECIMAL ? ROLE_DECIMAL : role;
            return true;
        }
    }
    return false;
}

static bool guess_by_names(struct guess *guess)
{
    const bool pages = give_by_name(guess, PAGE_NAMES " " WEAK_PAGE_NAMES, ROLE_PAGE);

    if (!pages && (give_by_name(guess, OFFSET_NAMES, ROLE_DECIMAL) || give_by_name(guess, SECTOR_NAMES, ROLE_SECTOR)))
        give_by_name(guess, SIZE_NAMES, ROLE_SIZE);
    else if (pages || (!give_by_name(guess, ADDRESS_NAMES, ROLE_ADDRESS) && give_by_name(guess, KEY_NAMES, ROLE_PAGE)))
        give_by_name(guess, COUNT_NAMES, ROLE_COUNT);
    for (int i = 0; i < guess->width; i++) {
        if (guess->columns[i].role > ROLE_SECTOR)
            continue;
        if (!give_by_name(guess, KIND_NAMES " " IS_WRITE_NAMES, ROLE_RW))
            give_by_name(guess, IS_READ_NAMES, ROLE_READ);
        give_by_name(guess, TASK_NAMES, ROLE_TASK);
        return true;
    }
    return false;
}

/* ---- By shape ---- */

/* A letter for each column: t a time, f 0 or 1, a an aligned decimal address, n any number, k a kind, and so on. */
static bool has_shape(const struct column *column, char letter)
{
    switch (letter) {
    case 't':
        return is_time(column) || column->type == CELL_REAL;
    case 'f':
        return is_flag(column);
    case 'a':
        return is_decimal_address(column);
    case 'n':
        return column->type == CELL_DECIMAL;
    case 's':
        return column->type == CELL_DECIMAL && !is_time(column) && column->highest < LOW_ADDRESS;
    case 'x':
        return column->type == CELL_HEX;
    case 'k':
        return column->type == CELL_KIND;
    default:
        return column->type == CELL_WORD;
    }
}

static const struct known_trace {
    const char *name, *shape, *list;
} known_traces[] = {
    {"an ARC trace", "nsft", "page,count,-,-"},
    {"an MSR Cambridge trace", "nwfknnn", "-,-,-,rw,decimal,size,-"},
    {"an MSR Cambridge trace", "nwsknnn", "-,-,task,rw,decimal,size,-"},
    {"a UMass trace", "snnkt", "task,sector,size,rw,-"},
    {"a DiskSim trace", "tsnsf", "-,task,sector,sector-count,read"},
};

static const struct known_trace *find_known(const struct guess *guess)
{
    for (size_t i = 0; i < sizeof known_traces / sizeof *known_traces; i++) {
        const char *shape = known_traces[i].shape;
        int matched = 0;
        while (matched < guess->width && shape[matched] && has_shape(&guess->columns[matched], shape[matched]))
            matched++;
        if (matched == guess->width && !shape[matched])
            return &known_traces[i];
    }
    return NULL;
}

/* ---- By values ---- */

/* Addresses come before other numbers, and those before words and times. */
static int rank_as_place(const struct column *column)
{
    if (column->type == CELL_EMPTY || column->type == CELL_REAL || column->type == CELL_KIND)
        return 0;
    if (is_flag(column) || (column->distinct == 1 && column->type != CELL_HEX))
        return 1;
    if (is_time(column))
        return 2;
    return column->type == CELL_HEX || is_decimal_address(column) ? 4 : 3;
}

static struct column *find_place(struct guess *guess)
{
    struct column *best = guess->columns;

    for (struct column *column = best + 1; column < guess->columns + guess->width; column++) {
        const int lead = rank_as_place(column) - rank_as_place(best);
        if (lead > 0 || (lead == 0 && (is_time(column) || 2 * column->distinct > 3 * best->distinct)))
            best = column;
    }
    return best;
}

static void guess_by_values(struct guess *guess)
{
    struct column *const end = guess->columns + guess->width, *place = find_place(guess), *next = place + 1;
    struct column *kind = NULL;

    place->role = place->type == CELL_HEX ? ROLE_ADDRESS : is_decimal_address(place) ? ROLE_DECIMAL : ROLE_PAGE;
    for (struct column *column = guess->columns; column < end; column++)
        if (column != place && (column->type == CELL_KIND ? !kind || is_flag(kind) : is_flag(column) && !kind))
            kind = column->type == CELL_KIND || column->distinct > 1 ? column : kind;
    if (kind)
        kind->role = ROLE_RW;
    if (place->role == ROLE_DECIMAL && next < end && next->role == ROLE_NONE && next->type == CELL_DECIMAL &&
        next->bits && next->bits % SECTOR_BYTES == 0 && next->highest <= LARGEST_SIZE)
        next->role = ROLE_SIZE;
    for (struct column *column = guess->columns; column < place; column++) {
        const bool few = column->distinct > 1 && column->distinct <= MIN(MOST_OWNERS, column->rows / 4);
        if (few && column->role == ROLE_NONE && column->type != CELL_HEX && !is_time(column)) {
            column->role = ROLE_TASK;
            return;
        }
    }
}

/* Ramulator's rows have a count of instructions, an address, and now and then a second address. */
static bool is_ramulator(const struct guess *guess, const struct outline *outline)
{
    return outline->fewest == 2 && outline->widest == 3 && guess->columns[0].type == CELL_DECIMAL &&
           guess->columns[1].type == CELL_DECIMAL && guess->columns[1].highest >= LOW_ADDRESS;
}

static void take_names(struct guess *guess, const struct lines *lines, const struct outline *outline)
{
    const struct span header = header_of(lines, outline);
    const char delimiter = header_delimiter(outline, header);

    for (int i = 0; i < guess->width; i++)
        guess->columns[i].name = delimiter == NO_DELIMITER ? (struct span){"", ""} : cell_at(header, delimiter, i);
}

const char *guess_columns(const struct lines *lines, const struct outline *outline, char list[COLUMNS_LIST_BYTES])
{
    struct guess guess = {.width = MAX(1, MIN(outline->width, GUESSED_COLUMNS))};

    for (int i = 0; i < guess.width; i++)
        guess.columns[i] = describe(outline, i);
    take_names(&guess, lines, outline);
    if (!guess_by_names(&guess)) {
        const struct known_trace ramulator = {"a Ramulator trace", NULL, "-,decimal,writeback"};
        const struct known_trace *known = is_ramulator(&guess, outline) ? &ramulator : find_known(&guess);
        if (known) {
            snprintf(list, COLUMNS_LIST_BYTES, "%s", known->list);
            return known->name;
        }
        guess_by_values(&guess);
    }
    for (int i = 0; i < guess.width; i++)
        list += sprintf(list, "%s%s", i ? "," : "", role_names[guess.columns[i].role]);
    return NULL;
}
