/*
 * An address space is mostly holes, so the map shows only bands of pages that faulted, each on a scale
 * of its own. Faults are counted into a grid, which bounds the size of the picture.
 */
#include "tools/report/fault_map.h"

#include <inttypes.h>
#include <math.h>

#include <secondhand/types.h>

#include "tools/report/figures.h"

enum {
    COLUMNS = 240,
    ROWS = 140,
    BANDS = 5,
    LEAST_ROWS = 9, /* of a band, to hold its label */
    LEAST_GAP = 64, /* pages between two bands */
    CAUSES = COUNT_pgfault_invalid - COUNT_pgfault_zero + 1,
};

struct band {
    uint32_t first, last; /* page numbers */
    unsigned row, rows;   /* row 0 is the lowest */
};

struct map {
    struct band bands[BANDS + 1];
    size_t band_count;
    struct axis time;
    bool has_cause[CAUSES];
    struct cell {
        uint32_t count[CAUSES];
        unsigned commonest;
    } * cells[ROWS]; /* COLUMNS of them, or NULL for a row without faults */
};

static uint32_t pages_in(const struct band *band)
{
    return band->last - band->first + 1;
}

static void close_narrowest_gap(struct map *map)
{
    struct band *bands = map->bands;
    size_t lower = 0;

    for (size_t i = 1; i + 1 < map->band_count; i++)
        if (bands[i + 1].first - bands[i].last < bands[lower + 1].first - bands[lower].last)
            lower = i;
    bands[lower].last = bands[lower + 1].last;
    for (map->band_count--; ++lower < map->band_count;)
        bands[lower] = bands[lower + 1];
}

static void find_bands(struct map *map, const struct profile *profile)
{
    LIST_EACH (fault, profile->faults) {
        const uint32_t page = fault->address >> MM_PAGE_SHIFT;
        if (map->band_count && page - map->bands[map->band_count - 1].last < LEAST_GAP)
            map->bands[map->band_count - 1].last = page;
        else
            map->bands[map->band_count++] = (struct band){.first = page, .last = page};
        if (map->band_count > BANDS)
            close_narrowest_gap(map);
        map->time.to = fmax(map->time.to, (double)fault->time_ns + 1);
    }
}

static void share_rows(struct map *map)
{
    const double spare = (double)ROWS - (double)LEAST_ROWS * (double)map->band_count;
    double pages = 0;
    unsigned row = 0;

    for (size_t i = 0; i < map->band_count; i++)
        pages += pages_in(&map->bands[i]);
    for (struct band *band = map->bands; band < map->bands + map->band_count; row += band++->rows) {
        band->row = row;
        band->rows = LEAST_ROWS + (unsigned)(spare * pages_in(band) / pages);
        if (band + 1 == map->bands + map->band_count)
            band->rows = ROWS - row;
    }
}

static void count_in_cell(struct map *map, unsigned row, unsigned column, unsigned cause)
{
    if (!map->cells[row])
        map->cells[row] = allocate(COLUMNS, sizeof(struct cell));
    struct cell *cell = &map->cells[row][column];
    if (++cell->count[cause] > cell->count[cell->commonest])
        cell->commonest = cause;
    map->has_cause[cause] = true;
}

/* A page may be taller than a row. */
static void count_faults(struct map *map, const struct profile *profile)
{
    const struct band *band = map->bands;

    LIST_EACH (fault, profile->faults) {
        while (fault->address >> MM_PAGE_SHIFT > band->last)
            band++;
        const uint32_t page = (fault->address >> MM_PAGE_SHIFT) - band->first;
        const unsigned column = (unsigned)fmin((double)COLUMNS * (double)fault->time_ns / map->time.to, COLUMNS - 1);
        unsigned row = page * band->rows / pages_in(band);
        do
            count_in_cell(map, band->row + row, column, fault->cause - COUNT_pgfault_zero);
        while (++row < (page + 1) * band->rows / pages_in(band));
    }
}

/* Draws each run of cells in which this cause is the commonest as one rectangle. */
static void draw_cause(FILE *stream, const struct map *map, unsigned cause)
{
    fprintf(stream, "<path class=\"c%d\" d=\"", cause_colour(COUNT_pgfault_zero + cause));
    for (unsigned row = 0; row < ROWS; row++) {
        const struct cell *cells = map->cells[row];
        for (unsigned column = 0; cells && column < COLUMNS; column++) {
            const unsigned first = column;
            while (column < COLUMNS && cells[column].commonest == cause && cells[column].count[cause])
                column++;
            if (column > first)
                fprintf(stream, "M%u %uh%uv1H%uz", first, ROWS - 1 - row, column - first, first);
        }
    }
    fputs("\"/>\n", stream);
}

static void label_band(FILE *stream, const struct band *band)
{
    const double bottom = 100 - 100.0 * band->row / (double)ROWS, top = bottom - 100.0 * band->rows / (double)ROWS;

    fprintf(stream,
            "<line class=\"tick\" x1=\"-76\" x2=\"100%%\" y1=\"%.1f%%\" y2=\"%.1f%%\"/>"
            "<text class=\"y address\" x=\"-6\" y=\"%.1f%%\" dy=\"-8\">0x%08" PRIx32 "</text>",
            bottom, bottom, bottom, band->first << MM_PAGE_SHIFT);
    if (band->rows >= 2 * LEAST_ROWS)
        fprintf(stream, "<text class=\"y address\" x=\"-6\" y=\"%.1f%%\" dy=\"9\">0x%08" PRIx32 "</text>", top,
                band->last << MM_PAGE_SHIFT);
}

void fault_map_draw(FILE *stream, const struct profile *profile)
{
    struct map *map = allocate(1, sizeof *map);

    map->time.unit = UNIT_NANOSECONDS;
    find_bands(map, profile);
    share_rows(map);
    count_faults(map, profile);
    fputs("<div class=\"plot map\"><svg role=\"img\" aria-label=\"faults by address and time\">", stream);
    chart_begin_plot(stream, COLUMNS, ROWS);
    for (unsigned cause = 0; cause < CAUSES; cause++)
        if (map->has_cause[cause])
            draw_cause(stream, map, cause);
    chart_end_plot(stream, &map->time);
    for (size_t i = 0; i < map->band_count; i++)
        label_band(stream, &map->bands[i]);
    fputs("</svg></div>\n<p class=\"key\">", stream);
    for (enum counter cause = COUNT_pgfault_zero; cause <= COUNT_pgfault_invalid; cause++)
        if (map->has_cause[cause - COUNT_pgfault_zero])
            chart_put_key(stream, cause_colour(cause), cause_name(cause));
    fputs("</p>\n", stream);
    for (unsigned row = 0; row < ROWS; row++)
        free(map->cells[row]);
    free(map);
}
