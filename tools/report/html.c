/* The report as one page of HTML, with no script and nothing to fetch. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "common/options.h"
#include "common/protocol.h"
#include "tools/cli/printable.h"
#include "tools/report/fault_map.h"
#include "tools/report/figures.h"
#include "tools/report/report.h"
#include "tools/report/style.h"
#include "tools/report/tables.h"

enum {
    MOST_WARNINGS = 20,
    FEW_SAMPLES = 8,
    WIDEST_SPREAD = 10, /* a chart this many times smaller than its neighbours keeps its own scale */
};

static void put_head(FILE *stream, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
          "<meta name=\"generator\" content=\"secondhand " SECONDHAND_VERSION "\"/>\n",
          stream);
    put_element(stream, "title", title);
    fprintf(stream, "\n<style>\n%s</style>\n</head>\n<body>\n", style_sheet);
    put_element(stream, "h1", title);
}

static void put_heading(FILE *stream, const char *title, const char *about)
{
    put_element(stream, "h2", title);
    if (about)
        put_element(stream, "p class=\"about\"", about);
    fputc('\n', stream);
}

static void put_run_name(FILE *stream, const char *tag, const struct report *report, const struct logged_run *run)
{
    if (report->runs.count > 1)
        put_element(stream, tag, run->name);
}

static void put_notice(FILE *stream, const struct logged_run *run, bool bad, const char *message)
{
    char *text = format_string("%s: %s", run->name, message);

    put_element(stream, bad ? "p class=\"notice bad\"" : "p class=\"notice faint\"", text);
    free(text);
}

static uint64_t option_number(const struct logged_run *run, const char *name)
{
    return run_option(run, name) ? strtoull(run_option(run, name), NULL, 10) : 0;
}

/* What would give this run more samples, of the options that it did not have yet; or NULL. */
static const char *sampling_advice(const struct logged_run *run)
{
    const bool every_tick = option_number(run, "sample") == 1;
    const uint64_t hz = option_number(run, "hz");

    if (!every_tick)
        return hz < 1000 ? "--sample 1 and perhaps --hz 1000" : "--sample 1";
    return hz < 1000 ? "--hz 1000" : hz < option_table[OPTION_hz].maximum ? "a higher --hz" : NULL;
}

static void put_few_samples(FILE *stream, const struct logged_run *run)
{
    const char *advice = sampling_advice(run);
    char *message =
        format_string("it has few samples%s%s", advice ? "; for finer charts, run with " : "", advice ? advice : "");

    put_notice(stream, run, false, message);
    free(message);
}

static void put_notices(FILE *stream, const struct logged_run *run)
{
    if (run->problem)
        put_notice(stream, run, true, run->problem);
    if (!run->has_stats && run->samples.count)
        put_notice(stream, run, true, "its counters are those of the last sample");
    for (size_t i = 0; i < run->warnings.count && i < MOST_WARNINGS; i++)
        put_notice(stream, run, false, run->warnings.item[i]);
    if (run->warnings.count > MOST_WARNINGS)
        put_notice(stream, run, false, "more warnings are in the JSON report");
    if (run->samples.count && run->samples.count < FEW_SAMPLES && !run->problem)
        put_few_samples(stream, run);
}

/* Widens an axis to the shared one, unless that would leave nothing to see. Returns whether it did. */
static bool share_axis(struct axis *axis, struct axis shared)
{
    if (!axis->logarithmic && axis->to * (double)WIDEST_SPREAD < shared.to)
        return false;
    axis->from = shared.from;
    axis->to = shared.to;
    return true;
}

static void put_excuse(FILE *stream, const char *excuse, const char *advice)
{
    char *text = advice ? format_string("%s Run with %s.", excuse, advice) : format_string("%s", excuse);

    put_element(stream, "p class=\"none\"", text);
    free(text);
}

static void put_figure(FILE *stream, const struct report *report, const struct figure *figure)
{
    struct chart *charts = allocate(report->runs.count, sizeof *charts);
    const char *excuses[REPORT_MAX_RUNS] = {0};
    struct axis x = {.from = INFINITY}, y = {0};

    for (size_t i = 0; i < report->runs.count; i++) {
        if ((excuses[i] = figure->make(&charts[i], &report->runs.item[i])) != NULL)
            continue;
        chart_fit(&charts[i]);
        x = (struct axis){.from = fmin(x.from, charts[i].x.from), .to = fmax(x.to, charts[i].x.to)};
        y.to = fmax(y.to, charts[i].y.to);
    }
    fputs("<section>", stream);
    put_heading(stream, figure->title, figure->about);
    fputs("<div class=\"grid\">", stream);
    for (size_t i = 0; i < report->runs.count; i++) {
        fputs("<figure>", stream);
        put_run_name(stream, "figcaption", report, &report->runs.item[i]);
        if (excuses[i]) {
            put_excuse(stream, excuses[i], figure->sampled ? sampling_advice(&report->runs.item[i]) : NULL);
        } else {
            const bool same_x = share_axis(&charts[i].x, x), same_y = share_axis(&charts[i].y, y);
            chart_draw(stream, &charts[i]);
            fputs(same_x && same_y ? "" : "<p class=\"key\">Note the smaller scale.</p>", stream);
        }
        fputs("</figure>\n", stream);
        chart_free(&charts[i]);
    }
    fputs("</div></section>\n", stream);
    free(charts);
}

static void put_profile(FILE *stream, const struct logged_run *run, const struct profile *profile)
{
    static const char *const titles[] = {"Hottest pages", "Faults by symbol", "Faults by function"};
    const uint64_t every = option_number(run, "events");

    fprintf(stream, "<p class=\"about\">%s faults were logged", spell_exact(profile->faults.count).text);
    if (every > 1)
        fprintf(stream, ", one in every %" PRIu64, every);
    fputs(profile->has_symbols ? ".</p>" : ". For the program's symbols, give its file with --elf.</p>", stream);
    fault_map_draw(stream, profile);
    fputs("<div class=\"grid hot\">", stream);
    for (enum hot_kind kind = HOT_PAGES; kind <= (profile->has_names ? HOT_FUNCTIONS : HOT_PAGES); kind++) {
        fputs(kind == HOT_FUNCTIONS ? "" : "<div>", stream);
        put_element(stream, "h3", titles[kind]);
        table_of_hot_spots(stream, profile, kind);
        fputs(kind == HOT_OBJECTS ? "" : "</div>", stream);
    }
    fputs("</div>\n", stream);
}

static void put_profiles(FILE *stream, const struct report *report)
{
    bool any = false, every_fault = true;

    for (size_t i = 0; i < report->runs.count; i++) {
        any |= report->profiles[i].count > 0;
        every_fault &= option_number(&report->runs.item[i], "events") == 1;
    }
    put_heading(
        stream, "Where the faults fell",
        any ? "By address and time, for all the tasks that ran one program. A line marks a gap in the addresses."
        : every_fault ? "No fault of a program was logged."
                      : "For a map of faults and the hottest pages, run with --events 1.");
    fputs(report->runs.count > 1 ? "<div class=\"grid hot\">" : "<div>", stream);
    for (size_t i = 0; i < report->runs.count; i++) {
        if (!report->profiles[i].count)
            continue;
        fputs("<div>", stream);
        LIST_EACH (profile, report->profiles[i]) {
            char *title = format_string("%s in %s", profile->name, report->runs.item[i].name);
            put_element(stream, "h3", report->runs.count > 1 ? title : profile->name);
            put_profile(stream, &report->runs.item[i], profile);
            free(title);
        }
        fputs("</div>", stream);
    }
    fputs("</div>\n", stream);
}

static void put_output(FILE *stream, const struct report *report, const struct logged_run *run)
{
    put_run_name(stream, "h3", report, run);
    put_element(stream, run->output_bytes ? "pre" : "p class=\"about\"", run->output_bytes ? run->output : "None.");
    if (run->output_bytes > RUN_MAX_OUTPUT)
        fprintf(stream, "<p class=\"about\">These are the first %s of %s bytes.</p>", spell_exact(RUN_MAX_OUTPUT).text,
                spell_exact(run->output_bytes).text);
}

static void put_details(FILE *stream, const struct report *report)
{
    put_heading(stream, "Details", NULL);
    fputs("<details><summary>All counters</summary>", stream);
    table_of_counters(stream, &report->runs);
    fputs("</details>\n<details><summary>Options</summary>", stream);
    table_of_options(stream, &report->runs);
    fputs("</details>\n<details><summary>Output of the tasks</summary>", stream);
    LIST_EACH (run, report->runs)
        put_output(stream, report, run);
    fputs("</details>\n", stream);
}

void report_write_html(const struct report *report, FILE *stream)
{
    put_head(stream, report->title);
    LIST_EACH (run, report->runs)
        put_notices(stream, run);
    fputs(report->runs.count == 1 ? "<div class=\"tiles\">" : "<div>", stream);
    table_of_summary(stream, &report->runs);
    fputs("</div>", stream);
    fputs(report->runs.count == 1 ? "<div class=\"grid wide\">" : "<div>", stream);
    for (const struct figure *figure = figures; figure->title; figure++)
        put_figure(stream, report, figure);
    fputs("</div>\n", stream);
    put_heading(stream, "Tasks", NULL);
    LIST_EACH (run, report->runs) {
        put_run_name(stream, "h3", report, run);
        table_of_tasks(stream, run);
    }
    put_profiles(stream, report);
    put_details(stream, report);
    fputs("</body>\n</html>\n", stream);
}
