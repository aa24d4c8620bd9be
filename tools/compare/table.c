/* A sweep for people: tables of faults and writes, Belady's anomaly, and the frames that reach a fault rate. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/terminal.h"
#include "tools/cli/wrap.h"
#include "tools/compare/sweep.h"

enum { HEADING_WIDTH = 7, RATIO_WIDTH = 5, MARGINS = 2, ANOMALIES_NAMED = 3 };

struct table {
    FILE *out;
    const struct sweep *sweep;
    enum measure measure;
    size_t first, end; /* the columns of one block */
};

static uint64_t value_at(const struct table *table, size_t column, size_t row)
{
    return sweep_value(table->sweep, table->measure, column, row);
}

static int column_width(const struct table *table, size_t column)
{
    int width = (int)strlen(sweep_policy_name(table->sweep, column));

    for (size_t row = 0; row < table->sweep->frame_count; row++) {
        const int digits = snprintf(NULL, 0, "%" PRIu64, value_at(table, column, row));
        width = digits > width ? digits : width;
    }
    return width > RATIO_WIDTH ? width : RATIO_WIDTH;
}

/* Whether some policy does worse in this row, and none but opt does better. */
static bool is_best(const struct table *table, size_t column, size_t row)
{
    const int bound = sweep_bound(table->sweep);
    bool beats = false;

    for (size_t other = 0; other < table->sweep->policy_count; other++) {
        if ((int)other == bound)
            continue;
        if (value_at(table, other, row) < value_at(table, column, row))
            return false;
        beats |= value_at(table, other, row) > value_at(table, column, row);
    }
    return beats && (int)column != bound;
}

static void print_row(const struct table *table, size_t row, const int *widths)
{
    bool marked = false;

    fprintf(table->out, "%*u", HEADING_WIDTH, table->sweep->frames[row]);
    for (size_t column = table->first; column < table->end; column++) {
        const bool best = is_best(table, column, row);
        fprintf(table->out, "%s%s%*" PRIu64 "%s", marked ? " " : "  ",
                best ? terminal_style(table->out, STYLE_GREEN) : "", widths[column], value_at(table, column, row),
                best ? terminal_style(table->out, STYLE_PLAIN) : "");
        marked = table->measure == FAULTS && sweep_is_anomaly(table->sweep, column, row);
        fputs(marked ? "!" : "", table->out);
    }
    fputc('\n', table->out);
}

static void print_ratios(const struct table *table, size_t bound, const int *widths)
{
    const size_t rows = table->sweep->frame_count;

    fprintf(table->out, "%*s", HEADING_WIDTH, "vs opt");
    for (size_t column = table->first; column < table->end; column++) {
        double logarithms = 0;
        for (size_t row = 0; row < rows; row++)
            logarithms += log((double)value_at(table, column, row) / (double)value_at(table, bound, row));
        fprintf(table->out, "  %*.2f", widths[column], exp(logarithms / (double)rows));
    }
    fputc('\n', table->out);
}

static void print_block(const struct table *table, const int *widths)
{
    const int bound = sweep_bound(table->sweep);

    fprintf(table->out, "%s%*s", terminal_style(table->out, STYLE_BOLD), HEADING_WIDTH, "frames");
    for (size_t column = table->first; column < table->end; column++)
        fprintf(table->out, "  %*s", widths[column], sweep_policy_name(table->sweep, column));
    fprintf(table->out, "%s\n", terminal_style(table->out, STYLE_PLAIN));
    for (size_t row = 0; row < table->sweep->frame_count; row++)
        print_row(table, row, widths);
    if (table->measure == FAULTS && bound >= 0 && table->sweep->policy_count > 1)
        print_ratios(table, (size_t)bound, widths);
}

/* On a terminal, the columns that do not fit go to another block. */
static void print_measure(FILE *out, const struct sweep *sweep, enum measure measure)
{
    struct table table = {out, sweep, measure, 0, 0};
    const int room = (int)terminal_columns(out);
    int widths[MAX_POLICIES] = {0};

    for (size_t column = 0; column < sweep->policy_count; column++)
        widths[column] = column_width(&table, column);
    fprintf(out, "\n%s\n", measure == FAULTS ? "Faults" : "Writes");
    for (; table.first < sweep->policy_count; table.first = table.end) {
        int used = HEADING_WIDTH + MARGINS + widths[table.end++];
        while (table.end < sweep->policy_count && (!room || (used += MARGINS + widths[table.end]) < room))
            table.end++;
        fputs(table.first ? "\n" : "", out);
        print_block(&table, widths);
    }
}

static void print_anomalies(FILE *out, const struct sweep *sweep)
{
    const char *heading = "\nBelady's anomaly (!), where more frames give more faults:\n";

    for (size_t column = 0; column < sweep->policy_count; column++) {
        size_t found = 0;
        for (size_t row = 1; row < sweep->frame_count; row++) {
            if (!sweep_is_anomaly(sweep, column, row) || found++ >= ANOMALIES_NAMED)
                continue;
            fprintf(out, "%s  %s has %" PRIu64 " faults in %u frames and %" PRIu64 " in %u\n", heading,
                    sweep_policy_name(sweep, column), sweep_cell(sweep, column, row - 1)->faults,
                    sweep->frames[row - 1], sweep_cell(sweep, column, row)->faults, sweep->frames[row]);
            heading = "";
        }
        if (found > ANOMALIES_NAMED)
            fprintf(out, "  %s has %zu more\n", sweep_policy_name(sweep, column), found - ANOMALIES_NAMED);
    }
}

static void print_enough(FILE *out, const struct sweep *sweep)
{
    bool any = false;

    fprintf(out, "\nFrames for a fault rate of at most %g%%%s:\n", 100 * sweep->fault_rate,
            sweep->searched ? "" : ", among the counts above");
    for (size_t column = 0; column < sweep->policy_count; column++) {
        fprintf(out, "  %-15s", sweep_policy_name(sweep, column));
        if (sweep->enough[column])
            fprintf(out, "%u\n", sweep->enough[column]);
        else
            fputs("not reached\n", out);
        any |= sweep->enough[column] != 0;
    }
    if (!any && !sweep_reaches_rate(sweep, sweep->pages))
        fprintf(out, "  First references alone make a fault rate of %.3g%%.\n",
                100.0 * sweep->pages / (double)sweep->refs);
}

static void print_heading(FILE *out, const struct sweep *sweep)
{
    char *size = format_string("%" PRIu64 "%s references to %u pages, ", sweep->refs,
                               sweep->method == METHOD_SIMULATED ? "" : " recorded", sweep->pages);
    char *heading = format_string("%s: %s%s%s%s", sweep->name, sweep->refs ? size : "",
                                  sweep->method == METHOD_BOOTED ? "booted" : "simulated",
                                  *sweep->options ? " with " : "", sweep->options);

    put_wrapped(out, heading, 0, (int)terminal_columns(out));
    free(heading);
    free(size);
}

void print_table(FILE *out, const struct sweep *sweep)
{
    bool writes = false;

    print_heading(out, sweep);
    print_measure(out, sweep, FAULTS);
    for (size_t i = 0; i < sweep->policy_count * sweep->frame_count; i++)
        writes |= sweep->cells[i].writes != 0;
    if (writes)
        print_measure(out, sweep, WRITES);
    print_anomalies(out, sweep);
    if (sweep->fault_rate > 0)
        print_enough(out, sweep);
    if (sweep->method == METHOD_RECORDED)
        fputs("\nA recording hides reuse among the last few pages. --live gives booted counts.\n", out);
}
