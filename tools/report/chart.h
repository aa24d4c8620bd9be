/*
 * Charts of stacked steps, as inline SVG.
 *
 * Only the plot stretches with the page. The labels are placed in per cent, so they keep their size on a phone.
 */
#ifndef TOOLS_REPORT_CHART_H
#define TOOLS_REPORT_CHART_H

#include <stdbool.h>
#include <stdio.h>

#include "tools/report/units.h"

enum { CHART_STEPS = 128, CHART_SERIES = 8 };

/* The classes c0 to c7 of the style sheet. The first eight causes of faults take them in this order. */
enum colour { BLUE, GREEN, RED, PURPLE, YELLOW, BROWN, CYAN, GREY };

struct axis {
    double from, to;
    enum unit unit;
    bool logarithmic;
};

struct series {
    char *label; /* owned by the chart */
    enum colour colour;
    double value[CHART_STEPS];
};

struct chart {
    struct axis x, y;
    size_t steps; /* step i lies between edges i and i + 1 */
    double edge[CHART_STEPS + 1];
    size_t series_count;
    struct series series[CHART_SERIES];
    double rule; /* the height of a dashed line, or 0 */
    const char *rule_label;
};

struct series *chart_add_series(struct chart *chart, char *label, enum colour colour);

/* Sets the ends of both axes to hold the data. Drops a rule that would dwarf it. */
void chart_fit(struct chart *chart);

void chart_draw(FILE *stream, const struct chart *chart);
void chart_free(struct chart *chart);

/* The parts of a chart, for other pictures. Between begin and end, draw on a canvas of this width and height. */
void chart_begin_plot(FILE *stream, unsigned width, unsigned height);
void chart_end_plot(FILE *stream, const struct axis *x);
void chart_put_key(FILE *stream, enum colour colour, const char *label);

#endif
