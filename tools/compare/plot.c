/* A sweep as a plot of faults, or of writes, against frames. It writes a script, which gnuplot draws. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/compare/gnuplot.h"
#include "tools/compare/sweep.h"

enum { TITLE_BYTES = 72, LOGARITHMIC_FROM = 25, MOST_MARKED_ROWS = 24, MOST_LABELLED_ROWS = 16, NAMES_A_CURVE = 3 };

#define SVG_TERMINAL "svg size 820,480 dynamic font 'sans-serif,13'"
#define PNG_TERMINAL "pngcairo size 1230,720 font 'sans-serif,14' linewidth 1.5 pointscale 1.6"

/* Okabe and Ito's colours, which people with colour blindness can tell apart. */
static const char *const colours[] = {"#e69f00", "#0072b2", "#56b4e9", "#009e73", "#cc79a7", "#999933", "#d55e00"};
static const int point_types[] = {6, 4, 8, 10, 12, 1, 2, 14};

/* Octal escapes keep gnuplot from running `commands` or expanding @macros that a name may hold. */
static void print_title(FILE *script, const char *name)
{
    size_t i = 0;

    fputs("set title \"", script);
    for (; name[i] && (i < TITLE_BYTES || (name[i] & 0xc0) == 0x80); i++)
        fprintf(script, isalnum((unsigned char)name[i]) ? "%c" : "\\%04o", (unsigned char)name[i]);
    fputs(name[i] ? "...\"\n" : "\"\n", script);
}

static void print_logarithmic_counts(FILE *script, const char *unit, uint64_t fewest, uint64_t most)
{
    fprintf(script, "set ylabel '%s (log scale)'\nset logscale y\nset yrange [%f:%f]\nset ytics (1", unit,
            (double)fewest / 1.3, (double)most * 1.3);
    for (uint64_t power = 1; power <= most; power *= 10)
        fprintf(script, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64, 2 * power, 5 * power, 10 * power);
    fputs(")\n", script);
}

static void print_axes(FILE *script, const struct sweep *sweep, enum measure measure)
{
    const char *unit = measure == FAULTS ? "faults" : "writes";
    const size_t rows = sweep->frame_count;
    const uint32_t first = sweep->frames[0], last = sweep->frames[rows - 1];
    const bool spreads = rows > 2 && last - sweep->frames[rows - 2] > 3 * (sweep->frames[1] - first);
    uint64_t fewest = UINT64_MAX, most = 0;

    for (size_t i = 0; i < sweep->policy_count * rows; i++) {
        const uint64_t value = sweep_value(sweep, measure, i % sweep->policy_count, i / sweep->policy_count);
        fewest = value < fewest ? value : fewest;
        most = value > most ? value : most;
    }
    if (spreads) {
        fprintf(script, "set logscale x 2\nset xrange [%f:%f]\n", first / 1.1, last * 1.1);
    } else {
        const double margin = rows > 1 ? (last - first) / 40.0 : 1;
        fprintf(script, "set xrange [%f:%f]\n", first - margin, last + margin);
    }
    for (size_t row = 0; rows <= MOST_LABELLED_ROWS && row < rows; row++)
        fprintf(script, "%s%u%s", row ? "," : "set xtics (", sweep->frames[row], row + 1 < rows ? "" : ")\n");
    fprintf(script, "set xlabel 'frames%s'\n", spreads ? " (log scale)" : "");
    if (fewest && most / LOGARITHMIC_FROM >= fewest)
        print_logarithmic_counts(script, unit, fewest, most);
    else
        fprintf(script, "set ylabel '%s'\nset yrange [0:%f]\n%s", unit, (double)(most ? most : 1) * 1.08,
                most < 10 ? "set ytics 1\n" : "");
}

static void print_data(FILE *script, const struct sweep *sweep, enum measure measure, bool *anomalies)
{
    fputs("$counts << END\n", script);
    for (size_t row = 0; row < sweep->frame_count; row++) {
        fprintf(script, "%u", sweep->frames[row]);
        for (size_t column = 0; column < sweep->policy_count; column++)
            fprintf(script, " %" PRIu64, sweep_value(sweep, measure, column, row));
        fputc('\n', script);
    }
    fputs("END\n$anomalies << END\n", script);
    for (size_t i = 0; i < sweep->policy_count * sweep->frame_count; i++) {
        if (measure == FAULTS && sweep_is_anomaly(sweep, i % sweep->policy_count, i / sweep->policy_count)) {
            fprintf(script, "%u %" PRIu64 "\n", sweep->frames[i / sweep->policy_count], sweep->cells[i].faults);
            *anomalies = true;
        }
    }
    fputs("END\n", script);
}

/* opt has the fewest faults, but not the fewest writes. */
static int bound_of(const struct sweep *sweep, enum measure measure)
{
    return measure == FAULTS ? sweep_bound(sweep) : -1;
}

static bool same_counts(const struct sweep *sweep, enum measure measure, size_t column, size_t other)
{
    for (size_t row = 0; row < sweep->frame_count; row++)
        if (sweep_value(sweep, measure, column, row) != sweep_value(sweep, measure, other, row))
            return false;
    return (int)other != bound_of(sweep, measure);
}

/* Policies with the same counts share a curve, since one would hide the others. */
static void print_names(FILE *script, const struct sweep *sweep, enum measure measure, size_t column, bool *named)
{
    fprintf(script, "title '%s", sweep_policy_name(sweep, column));
    for (size_t other = column + 1, names = 1; other < sweep->policy_count && names < NAMES_A_CURVE; other++) {
        if (named[other] || !same_counts(sweep, measure, column, other))
            continue;
        fprintf(script, ", %s", sweep_policy_name(sweep, other));
        named[other] = true;
        names++;
    }
    fputc('\'', script);
}

static void print_curves(FILE *script, const struct sweep *sweep, enum measure measure, bool anomalies)
{
    const size_t colour_count = sizeof colours / sizeof *colours,
                 point_count = sizeof point_types / sizeof *point_types;
    const int bound = bound_of(sweep, measure);
    bool named[MAX_POLICIES] = {0};

    for (size_t column = 0, curve = 0; column < sweep->policy_count; column++) {
        if (named[column])
            continue;
        fprintf(script, "%s$counts using 1:%zu ", column ? ", " : "plot ", column + 2);
        if ((int)column == bound) {
            fprintf(script, "title 'opt (bound)' with %s linewidth 2 linecolor 'black' dashtype (4,3)",
                    sweep->frame_count > 1 ? "lines" : "linespoints pointtype 7");
            continue;
        }
        print_names(script, sweep, measure, column, named);
        fprintf(script, " with %s linewidth 1.5 linecolor '%s'",
                sweep->frame_count <= MOST_MARKED_ROWS ? "linespoints" : "lines", colours[curve % colour_count]);
        if (sweep->frame_count <= MOST_MARKED_ROWS)
            fprintf(script, " pointtype %d pointsize 0.8", point_types[curve % point_count]);
        else
            fprintf(script, " dashtype %zu", curve < colour_count ? 1 : 2 + curve / colour_count);
        curve++;
    }
    if (anomalies)
        fputs(", $anomalies title \"Belady's anomaly\" with points pointtype 6 pointsize 2.4 linecolor '#cc0000'",
              script);
    fputc('\n', script);
}

static void plot(FILE *out, const struct sweep *sweep, enum measure measure, const char *terminal)
{
    FILE *script = tmpfile();
    bool anomalies = false;

    if (!script)
        give_up("cannot make a temporary file: %s", strerror(errno));
    fprintf(script, "set encoding utf8\nset terminal %s noenhanced background 'white'\n", terminal);
    fputs("set format y '%.0f'\nset format x '%.0f'\n"
          "set border 3 linecolor '#666666'\nset tics nomirror out\nset grid linetype 1 linecolor '#e6e6e6'\n"
          "set key outside right top Left reverse samplen 2.5 spacing 1.1\n",
          script);
    print_title(script, sweep->name);
    print_axes(script, sweep, measure);
    print_data(script, sweep, measure, &anomalies);
    print_curves(script, sweep, measure, anomalies);
    gnuplot_draw(script, out);
    fclose(script);
}

void print_svg(FILE *out, const struct sweep *sweep)
{
    plot(out, sweep, FAULTS, SVG_TERMINAL);
}

void print_png(FILE *out, const struct sweep *sweep)
{
    plot(out, sweep, FAULTS, PNG_TERMINAL);
}

void print_writes_svg(FILE *out, const struct sweep *sweep)
{
    plot(out, sweep, WRITES, SVG_TERMINAL);
}

void print_writes_png(FILE *out, const struct sweep *sweep)
{
    plot(out, sweep, WRITES, PNG_TERMINAL);
}
