/* Draws charts. */
#include "tools/report/chart.h"

#include <math.h>
#include <stdlib.h>

#include "tools/cli/printable.h"

enum { CANVAS = 1000, MOST_GRID_LINES = 5, FARTHEST_RULE = 4 };

struct series *chart_add_series(struct chart *chart, char *label, enum colour colour)
{
    struct series *series = &chart->series[chart->series_count++];

    *series = (struct series){.colour = colour};
    series->label = label;
    return series;
}

void chart_free(struct chart *chart)
{
    for (size_t i = 0; i < chart->series_count; i++)
        free(chart->series[i].label);
}

/* The top of the first `count` series at one step. */
static double stacked(const struct chart *chart, size_t count, size_t step)
{
    double total = 0;

    for (size_t i = 0; i < count; i++)
        total += chart->series[i].value[step];
    return total;
}

/* 1, 2 or 5 times a power of ten. */
static double grid_step(double span)
{
    const double least = span / (double)MOST_GRID_LINES, power = pow(10, floor(log10(least)));

    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

void chart_fit(struct chart *chart)
{
    double top = 1;

    for (size_t step = 0; step < chart->steps; step++)
        top = fmax(top, stacked(chart, chart->series_count, step));
    if (chart->rule > (double)FARTHEST_RULE * top)
        chart->rule = 0;
    top = fmax(top, chart->rule);
    if (chart->y.unit == UNIT_PERCENT)
        top = fmin(top, 100);
    chart->y.to = fmax(chart->y.to, ceil(top / grid_step(top)) * grid_step(top));
    chart->x.to = fmax(chart->edge[chart->steps], 1);
    if (chart->x.logarithmic) {
        chart->x.from = pow(10, floor(log10(fmax(chart->edge[0], 1))));
        chart->x.to = fmax(pow(10, ceil(log10(chart->x.to))), 10 * chart->x.from);
    }
}

/* From 0 to 1 along the axis. */
static double position(const struct axis *axis, double value)
{
    if (axis->logarithmic)
        return log(fmax(value, axis->from) / axis->from) / log(axis->to / axis->from);
    return value / axis->to;
}

static long canvas_x(const struct chart *chart, size_t edge)
{
    return lround((double)CANVAS * position(&chart->x, chart->edge[edge]));
}

static long canvas_y(const struct chart *chart, double value)
{
    return lround((double)CANVAS * (1 - fmin(position(&chart->y, value), 1)));
}

/* The value at a grid line, which is past the axis's end when there are no more. */
static double grid_value(const struct axis *axis, int line)
{
    if (!axis->logarithmic)
        return line * grid_step(axis->to);
    return axis->from * pow(10, line * ceil(log10(axis->to / axis->from) / (double)MOST_GRID_LINES));
}

static void draw_y_axis(FILE *stream, const struct axis *y)
{
    for (int line = 0; position(y, grid_value(y, line)) < 1.001; line++) {
        const double at = 100 * (1 - position(y, grid_value(y, line)));
        fprintf(stream,
                "<line x2=\"100%%\" y1=\"%.1f%%\" y2=\"%.1f%%\"/><text class=\"y\" x=\"-6\" y=\"%.1f%%\">%s</text>", at,
                at, at, spell_short(grid_value(y, line), y->unit).text);
    }
}

void chart_begin_plot(FILE *stream, unsigned width, unsigned height)
{
    fprintf(stream, "\n<svg viewBox=\"0 0 %u %u\" preserveAspectRatio=\"none\" shape-rendering=\"crispEdges\">", width,
            height);
}

void chart_end_plot(FILE *stream, const struct axis *x)
{
    fputs("</svg>\n", stream);
    for (int line = 0; position(x, grid_value(x, line)) < 1.001; line++) {
        const double at = 100 * position(x, grid_value(x, line));
        fprintf(stream,
                "<line class=\"tick\" x1=\"%.1f%%\" x2=\"%.1f%%\" y1=\"100%%\" y2=\"102%%\"/>"
                "<text class=\"x\" x=\"%.1f%%\" y=\"100%%\" dy=\"18\">%s</text>",
                at, at, at, spell_short(grid_value(x, line), x->unit).text);
    }
}

void chart_put_key(FILE *stream, enum colour colour, const char *label)
{
    fprintf(stream, "<span><i class=\"c%d\"></i>", colour);
    put_markup(stream, label);
    fputs("</span> ", stream);
}

static bool is_empty(const struct chart *chart, const struct series *series)
{
    for (size_t step = 0; step < chart->steps; step++)
        if (series->value[step] > 0)
            return false;
    return true;
}

/* Along the top of this series, and back along the top of the one below. */
static void draw_series(FILE *stream, const struct chart *chart, size_t index)
{
    fprintf(stream, "<path class=\"c%d\" d=\"M%ld %d", chart->series[index].colour, canvas_x(chart, 0), CANVAS);
    for (size_t step = 0; step < chart->steps; step++)
        fprintf(stream, "V%ldH%ld", canvas_y(chart, stacked(chart, index + 1, step)), canvas_x(chart, step + 1));
    for (size_t step = chart->steps; step--;)
        fprintf(stream, "V%ldH%ld", canvas_y(chart, stacked(chart, index, step)), canvas_x(chart, step));
    fputs("Z\"/>\n", stream);
}

static void draw_tooltip(FILE *stream, const struct chart *chart, size_t step)
{
    fprintf(stream, "<rect x=\"%ld\" width=\"%ld\" height=\"%d\"><title>%s to %s", canvas_x(chart, step),
            canvas_x(chart, step + 1) - canvas_x(chart, step), CANVAS,
            spell_short(chart->edge[step], chart->x.unit).text, spell_short(chart->edge[step + 1], chart->x.unit).text);
    for (const struct series *series = chart->series; series < chart->series + chart->series_count; series++) {
        if (series->value[step] > 0) {
            fputc('\n', stream);
            put_markup(stream, series->label);
            fprintf(stream, ": %s", spell_short(series->value[step], chart->y.unit).text);
        }
    }
    fputs("</title></rect>", stream);
}

void chart_draw(FILE *stream, const struct chart *chart)
{
    fputs("<div class=\"plot\"><svg role=\"img\" aria-label=\"chart\">", stream);
    draw_y_axis(stream, &chart->y);
    chart_begin_plot(stream, CANVAS, CANVAS);
    for (size_t i = 0; i < chart->series_count; i++)
        if (!is_empty(chart, &chart->series[i]))
            draw_series(stream, chart, i);
    if (chart->rule > 0)
        fprintf(stream, "<path class=\"rule\" d=\"M0 %ldH%d\"/>", canvas_y(chart, chart->rule), CANVAS);
    for (size_t step = 0; step < chart->steps; step++)
        if (stacked(chart, chart->series_count, step) > 0)
            draw_tooltip(stream, chart, step);
    chart_end_plot(stream, &chart->x);
    fputs("</svg></div>\n<p class=\"key\">", stream);
    for (size_t i = 0; i < chart->series_count; i++)
        if (!is_empty(chart, &chart->series[i]))
            chart_put_key(stream, chart->series[i].colour, chart->series[i].label);
    if (chart->rule > 0)
        fprintf(stream, "<span><i class=\"dashes\"></i>%s</span>", chart->rule_label);
    fputs("</p>\n", stream);
}
