/*
 * Compares every two columns by a few counts, such as how often a value rises from one row to the next. A difference
 * is measured by its surprise: about minus the logarithm of the chance that a wrapped string would show it.
 *
 * A loop whose length fits the line's also keeps each page in one column. It is known by its regular steps.
 */
#include "tools/trace/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    SURE_SURPRISE = 10,
    THIN_SURPRISE = 5,
    SURE_TOSSES = 15, /* of a coin, all alike, give SURE_SURPRISE */
    NARROW = 4,       /* columns */
    FEW_ROWS = 3,
    SOME_ROWS = 20,
    MANY_ROWS = 30,
    SMALL_VALUE = 3,
    APART = 10,
    FAR_APART = 1000,
    ROUND = 16,
};

/* A smaller share of the rows is no difference in kind. Wrapping at a margin favours long items in the first column. */
#define LEAST_SHARE 0.4
#define LEAST_SHARE_RAGGED 0.5

enum trait { RISES, FALLS, REPEATS, STEADY_STEPS, DISTINCT, ROUND_VALUES, TRAITS };

struct shape {
    const struct grid *grid;
    unsigned rows, width;
    bool ragged;
    unsigned traits[GRID_COLUMNS][TRAITS];
    uint64_t sorted[GRID_COLUMNS][SAMPLED_ROWS];
};

/* ---- Rows and columns ---- */

/* The columns that nine rows in ten have. The last row may be as short as it likes. */
static unsigned usual_width(const struct grid *grid)
{
    const unsigned rows = grid->rows - (grid->rows > 2);
    unsigned width = 0, reaching = rows;

    for (; width < GRID_COLUMNS; width++) {
        for (unsigned row = 0; row < rows; row++)
            reaching -= grid->length[row] == width;
        if (reaching < rows - rows / 10)
            break;
    }
    return width;
}

static bool repeats_a_row(const struct shape *shape, unsigned row)
{
    for (unsigned earlier = 0; earlier < shape->rows; earlier++) {
        unsigned column = 0;
        while (column < shape->width && shape->grid->value[column][earlier] == shape->grid->value[column][row])
            column++;
        if (column == shape->width)
            return true;
    }
    return false;
}

/* A loop that is wrapped at a margin comes back to the same long lines, in no fixed order. Each counts once. */
static void keep_full_rows(struct grid *grid, struct shape *shape)
{
    unsigned longer = 0;

    for (unsigned row = 0; row < grid->rows; row++)
        longer += grid->length[row] > shape->width;
    shape->ragged = longer > grid->rows / 10;
    for (unsigned row = 0; row < grid->rows; row++) {
        if (grid->length[row] < shape->width || (longer && shape->width > NARROW && repeats_a_row(shape, row)))
            continue;
        for (unsigned column = 0; column < shape->width; column++) {
            grid->class[column][shape->rows] = grid->class[column][row];
            grid->value[column][shape->rows] = grid->value[column][row];
        }
        shape->rows++;
    }
}

static int by_value(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void count_traits(struct shape *shape, unsigned column)
{
    const uint64_t *value = shape->grid->value[column];
    uint64_t *sorted = memcpy(shape->sorted[column], value, shape->rows * sizeof *value);
    unsigned *traits = memset(shape->traits[column], 0, sizeof shape->traits[column]);

    qsort(sorted, shape->rows, sizeof *sorted, by_value);
    for (unsigned row = 1; row < shape->rows; row++) {
        const uint64_t step = value[row] - value[row - 1];
        traits[!step ? REPEATS : value[row] > value[row - 1] ? RISES : FALLS]++;
        traits[STEADY_STEPS] += row > 1 && step && step == value[row - 1] - value[row - 2];
        traits[ROUND_VALUES] += value[row] && value[row] % ROUND == 0;
        traits[DISTINCT] += sorted[row] != sorted[row - 1];
    }
}

/* The class of nine cells in ten, or -1. */
static int class_of(const struct shape *shape, unsigned column)
{
    unsigned counts[UINT8_MAX + 1] = {0};

    for (unsigned row = 0; row < shape->rows; row++)
        if (++counts[shape->grid->class[column][row]] >= shape->rows - shape->rows / 10)
            return shape->grid->class[column][row];
    return -1;
}

static bool classes_differ(const struct shape *shape)
{
    int first = -1;

    for (unsigned column = 0; column < shape->width; column++) {
        const int class = class_of(shape, column);
        if (first >= 0 && class >= 0 && class != first)
            return true;
        first = first < 0 ? class : first;
    }
    return false;
}

/* ---- Surprise ---- */

static double log_likelihood(double hits, double tries)
{
    return (hits > 0 ? hits * log(hits / tries) : 0) + (hits < tries ? (tries - hits) * log(1 - hits / tries) : 0);
}

/* Of `a` hits in one column and `b` in another: half the statistic of the G-test. */
static double surprise_of(const struct shape *shape, unsigned a, unsigned b, unsigned tries)
{
    if (MAX(a, b) - MIN(a, b) < tries * (shape->ragged ? LEAST_SHARE_RAGGED : LEAST_SHARE))
        return 0;
    return log_likelihood(a, tries) + log_likelihood(b, tries) - log_likelihood(a + b, 2.0 * tries);
}

/* By the values that only one column has, and by the range of values that one fills most and the other least. */
static double surprise_of_values(const struct shape *shape, const uint64_t *a, const uint64_t *b)
{
    struct point {
        int a, b;
    } at = {0}, high = {0}, low = {0}, own = {0};
    const int rows = (int)shape->rows;
    unsigned values = 0;

    for (; at.a < rows || at.b < rows; values++) {
        const uint64_t value = at.b == rows || (at.a < rows && a[at.a] < b[at.b]) ? a[at.a] : b[at.b];
        const struct point from = at;
        while (at.a < rows && a[at.a] == value)
            at.a++;
        while (at.b < rows && b[at.b] == value)
            at.b++;
        own.a += at.b == from.b ? at.a - from.a : 0;
        own.b += at.a == from.a ? at.b - from.b : 0;
        high = at.a - at.b > high.a - high.b ? at : high;
        low = at.a - at.b < low.a - low.b ? at : low;
    }
    const double of_range =
        surprise_of(shape, (unsigned)abs(high.a - low.a), (unsigned)abs(high.b - low.b), shape->rows);
    return fmax(of_range - log(values), surprise_of(shape, (unsigned)own.a, (unsigned)own.b, shape->rows));
}

static double greatest_surprise(const struct shape *shape)
{
    double most = 0;

    for (unsigned a = 0; a < shape->width; a++) {
        for (unsigned b = 0; b < a; b++) {
            most = fmax(most, surprise_of_values(shape, shape->sorted[a], shape->sorted[b]));
            for (enum trait trait = 0; trait < TRAITS; trait++)
                most = fmax(most, surprise_of(shape, shape->traits[a][trait], shape->traits[b][trait],
                                              shape->rows - 1 - (trait == STEADY_STEPS)));
        }
    }
    return most - log(shape->width * (shape->width - 1) / 2.0);
}

/* How many times the least value of one column exceeds the greatest of another. */
static uint64_t gap_between_columns(const struct shape *shape)
{
    uint64_t highest_least = 0, lowest_greatest = UINT64_MAX;

    for (unsigned column = 0; column < shape->width; column++) {
        highest_least = MAX(highest_least, shape->sorted[column][0]);
        lowest_greatest = MIN(lowest_greatest, shape->sorted[column][shape->rows - 1]);
    }
    return shape->grid->class[0][0] ? 0 : highest_least / MAX(lowest_greatest, SMALL_VALUE);
}

/* Whether one column keeps rising and never falls, while another often falls. */
static bool has_time(const struct shape *shape)
{
    const unsigned often = MAX(shape->rows / 8, SOME_ROWS / 4);
    bool rises = false, wanders = false;

    for (unsigned column = 0; column < shape->width; column++) {
        rises |= !shape->traits[column][FALLS] && shape->traits[column][RISES] >= often;
        wanders |= shape->traits[column][FALLS] >= often;
    }
    return shape->rows >= SOME_ROWS && rises && wanders;
}

/* Whether one column holds only 0 and 1, while another often holds more. In a string each such item could be in either.
 */
static bool has_flags(const struct shape *shape)
{
    bool flags = false, others = false;

    for (unsigned column = 0; shape->rows >= MANY_ROWS && column < shape->width; column++) {
        flags |= shape->sorted[column][shape->rows - 1] <= 1;
        others |= shape->sorted[column][shape->rows - SURE_TOSSES] > 1;
    }
    return flags && others;
}

/* ---- Loops ---- */

/* From an item to the next, which for the last column is on the next row. */
static uint64_t step_after(const struct shape *shape, unsigned column, unsigned row)
{
    const bool last = column + 1 == shape->width;

    return shape->grid->value[last ? 0 : column + 1][row + last] - shape->grid->value[column][row];
}

static bool has_stride(const struct shape *shape, uint64_t stride)
{
    const unsigned percent = shape->width == 2 ? 40 : 30;
    unsigned columns = 0;

    for (unsigned column = 0; stride && column < shape->width; column++) {
        unsigned count = 0;
        for (unsigned row = 0; row + 1 < shape->rows; row++)
            count += step_after(shape, column, row) == stride;
        columns += 100 * count >= percent * (shape->rows - 1);
    }
    return 2 * columns > shape->width;
}

/* A scan takes one step again and again, from most columns. A stride that matters shows among the first steps. */
static bool is_scan(const struct shape *shape)
{
    for (unsigned i = 0; i < MIN((shape->rows - 1) * shape->width, 4 * GRID_COLUMNS); i++)
        if (has_stride(shape, step_after(shape, i % shape->width, i / shape->width)))
            return true;
    return false;
}

/* The rows after which all repeats, or all the rows. */
static unsigned period_of(const struct shape *shape)
{
    for (unsigned period = 1; 3 * period <= 2 * shape->rows; period++) {
        unsigned column = 0;
        while (column < shape->width && memcmp(shape->grid->value[column], shape->grid->value[column] + period,
                                               (shape->rows - period) * sizeof(uint64_t)) == 0)
            column++;
        if (column == shape->width)
            return period;
    }
    return shape->rows;
}

static enum grid_reading judge(struct shape *shape)
{
    const unsigned rows = shape->rows;

    if (classes_differ(shape))
        return GRID_TABLE;
    if (is_scan(shape))
        return GRID_STRING;
    shape->rows = period_of(shape); /* a repeat is no further evidence */
    for (unsigned column = 0; column < shape->width; column++)
        count_traits(shape, column);

    const double surprise = shape->rows >= FEW_ROWS ? greatest_surprise(shape) : 0;
    const bool narrow = shape->width <= NARROW;
    const uint64_t gap = narrow || shape->rows >= FEW_ROWS ? gap_between_columns(shape) : 0;
    const bool apart = narrow && ((gap >= APART && rows >= MANY_ROWS) || (gap >= FAR_APART && shape->rows > FEW_ROWS));
    const bool counts_rows = narrow && !shape->ragged && shape->rows >= FEW_ROWS &&
                             shape->traits[0][RISES] == shape->rows - 1 &&
                             shape->sorted[0][shape->rows - 1] - shape->sorted[0][0] == shape->rows - 1;
    if (surprise >= (double)SURE_SURPRISE || has_time(shape) || (narrow && has_flags(shape)) || apart)
        return GRID_TABLE;
    return surprise >= (double)THIN_SURPRISE || gap >= (narrow ? APART : FAR_APART) || counts_rows ? GRID_PERHAPS_TABLE
                                                                                                   : GRID_STRING;
}

enum grid_reading grid_judge(struct grid *grid)
{
    static struct shape shape;

    shape.grid = grid;
    shape.rows = 0;
    shape.width = usual_width(grid);
    keep_full_rows(grid, &shape);
    return shape.width >= 2 && shape.rows >= 2 ? judge(&shape) : GRID_STRING;
}
