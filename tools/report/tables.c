/* Each table scrolls sideways in a box of its own, so a narrow page never does. */
#include "tools/report/tables.h"

#include <inttypes.h>
#include <math.h>
#include <secondhand/types.h>
#include <string.h>

#include "tools/cli/printable.h"
#include "tools/report/units.h"

enum { MOST_TASK_ROWS = 200 };

void put_element(FILE *stream, const char *tag, const char *text)
{
    fprintf(stream, "<%s>", tag);
    put_markup(stream, text);
    fprintf(stream, "</%.*s>", (int)strcspn(tag, " "), tag);
}

static void begin_table(FILE *stream)
{
    fputs("<div class=\"table\"><table>\n<tr>", stream);
}

static void next_row(FILE *stream)
{
    fputs("</tr>\n<tr>", stream);
}

static void end_table(FILE *stream)
{
    fputs("</tr>\n</table></div>\n", stream);
}

static void put_cell(FILE *stream, struct spelled value)
{
    put_element(stream, "td", value.text);
}

/* ---- Runs side by side ---- */

static void begin_comparison(FILE *stream, const logged_runs_t *runs)
{
    begin_table(stream);
    put_element(stream, "td", "");
    LIST_EACH (run, *runs)
        put_element(stream, "th class=\"run\"", run->name);
}

static void begin_row(FILE *stream, const char *label, const char *aside)
{
    next_row(stream);
    fputs("<th class=\"text\">", stream);
    put_markup(stream, label);
    if (aside)
        put_element(stream, "small", aside);
    fputs("</th>", stream);
}

static struct spelled spell_counter(const struct counters *counters, enum counter counter, bool rounded)
{
    const uint64_t value = counters->value[counter];

    if (!counters->present[counter])
        return (struct spelled){"–"};
    if (rounded && counter == COUNT_cpu_permille)
        return spell_short((double)value / 10, UNIT_PERCENT);
    if (rounded && counter == COUNT_eat_ps)
        return spell_short((double)value / 1000, UNIT_NANOSECONDS);
    if (rounded && strstr(counter_table[counter].name, "_ns"))
        return spell_short((double)value, UNIT_NANOSECONDS);
    return spell_exact(value);
}

static void put_change(FILE *stream, uint64_t value, uint64_t first)
{
    if (value == first || first == 0)
        return;
    const double ratio = (double)value / (double)first;
    if (ratio >= 10)
        fprintf(stream, "<small>× %.0f</small>", ratio);
    else
        fprintf(stream, "<small>%s%.1f%%</small>", ratio > 1 ? "+" : "−", 100 * fabs(ratio - 1));
}

/* Leaves out a counter that no run has. */
static void put_counter_row(FILE *stream, const logged_runs_t *runs, enum counter counter, const char *label)
{
    bool present = false;

    LIST_EACH (run, *runs)
        present |= run->counters.present[counter];
    if (!present)
        return;
    begin_row(stream, label ? label : counter_table[counter].name, label ? NULL : counter_table[counter].help);
    LIST_EACH (run, *runs) {
        fprintf(stream, "<td>%s", spell_counter(&run->counters, counter, label != NULL).text);
        if (run->counters.present[counter])
            put_change(stream, run->counters.value[counter], runs->item->counters.value[counter]);
        fputs("</td>", stream);
    }
}

static void put_option_row(FILE *stream, const logged_runs_t *runs, const char *name)
{
    begin_row(stream, name, NULL);
    LIST_EACH (run, *runs)
        put_element(stream, "td", run_option(run, name) ? run_option(run, name) : "–");
}

static bool option_differs(const logged_runs_t *runs, const struct logged_setting *setting)
{
    LIST_EACH (run, *runs)
        if (run_option(run, setting->name) && strcmp(run_option(run, setting->name), setting->value) != 0)
            return true;
    return false;
}

/* The first run that got as far as its options. */
static const struct logged_run *configured_run(const logged_runs_t *runs)
{
    LIST_EACH (run, *runs)
        if (run->config.count)
            return run;
    return runs->item;
}

/* Only where some run had a compressed store. */
static void put_store_rows(FILE *stream, const logged_runs_t *runs)
{
    bool compressed = false;

    LIST_EACH (run, *runs)
        compressed |= run->counters.value[COUNT_store_peak_pages] > 0;
    if (!compressed)
        return;
    put_counter_row(stream, runs, COUNT_store_peak_bytes, "peak of the store, in bytes");
    begin_row(stream, "compression ratio", NULL);
    LIST_EACH (run, *runs) {
        const uint64_t pages = run->counters.value[COUNT_store_peak_pages];
        const uint64_t bytes = run->counters.value[COUNT_store_peak_bytes];
        if (pages && bytes)
            fprintf(stream, "<td>%.2f</td>", (double)(pages * MM_PAGE_SIZE) / (double)bytes);
        else
            put_element(stream, "td", "–");
    }
}

void table_of_summary(FILE *stream, const logged_runs_t *runs)
{
    static const struct {
        enum counter counter;
        const char *label;
    } rows[] = {
        {COUNT_refs, "references replayed"},     {COUNT_faults, "faults of the replay"},
        {COUNT_writes, "writes of the replay"},  {COUNT_pgfault, "page faults"},
        {COUNT_pgmajfault, "major faults"},      {COUNT_pswpin, "pages swapped in"},
        {COUNT_pswpout, "pages swapped out"},    {COUNT_pgsteal, "evictions"},
        {COUNT_elapsed_ns, "guest time"},        {COUNT_cpu_permille, "CPU utilisation"},
        {COUNT_eat_ps, "effective access time"},
    };

    begin_comparison(stream, runs);
    begin_row(stream, "result", NULL);
    LIST_EACH (run, *runs) {
        const bool good = !run->problem && strcmp(run->result, "ok") == 0;
        const bool ended_badly = run->result && strcmp(run->result, "ok") != 0;
        put_element(stream, good ? "td class=\"good\"" : "td class=\"bad\"",
                    good || ended_badly ? run->result : "not whole");
    }
    LIST_EACH (setting, configured_run(runs)->config)
        if (!strcmp(setting->name, "policy") || !strcmp(setting->name, "frames") || option_differs(runs, setting))
            put_option_row(stream, runs, setting->name);
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        put_counter_row(stream, runs, rows[i].counter, rows[i].label);
    put_store_rows(stream, runs);
    end_table(stream);
}

void table_of_counters(FILE *stream, const logged_runs_t *runs)
{
    begin_comparison(stream, runs);
    for (enum counter counter = 0; counter < COUNTERS; counter++)
        put_counter_row(stream, runs, counter, NULL);
    end_table(stream);
}

void table_of_options(FILE *stream, const logged_runs_t *runs)
{
    begin_comparison(stream, runs);
    begin_row(stream, "kernel version", NULL);
    LIST_EACH (run, *runs)
        put_element(stream, "td", run->version ? run->version : "–");
    begin_row(stream, "loader", NULL);
    LIST_EACH (run, *runs)
        put_element(stream, "td", run->loader ? run->loader : "–");
    LIST_EACH (setting, configured_run(runs)->config)
        put_option_row(stream, runs, setting->name);
    end_table(stream);
}

/* ---- Tasks ---- */

static void put_ending(FILE *stream, const struct logged_task *task)
{
    char *text = !task->ended   ? format_string("did not end")
                 : task->signal ? format_string("signal %" PRIu64 ": %s", task->signal, task->reason)
                                : format_string("exit %" PRIu64, task->status);

    put_element(stream, task->ended && !task->signal && !task->status ? "td class=\"text\"" : "td class=\"text bad\"",
                text);
    free(text);
}

void table_of_tasks(FILE *stream, const struct logged_run *run)
{
    static const struct {
        enum counter counter;
        const char *heading;
    } columns[] = {{COUNT_pgfault, "Faults"},      {COUNT_pgmajfault, "Major"},  {COUNT_pswpin, "Swapped in"},
                   {COUNT_pswpout, "Swapped out"}, {COUNT_user_ns, "User"},      {COUNT_kernel_ns, "Kernel"},
                   {COUNT_wait_ns, "Waiting"},     {COUNT_elapsed_ns, "Elapsed"}};

    begin_table(stream);
    fputs("<th class=\"text\">Task</th><th class=\"text\">End</th>", stream);
    for (size_t column = 0; column < sizeof columns / sizeof *columns; column++)
        put_element(stream, "th", columns[column].heading);
    for (size_t i = 0; i < run->tasks.count && i < MOST_TASK_ROWS; i++) {
        const struct logged_task *task = &run->tasks.item[i];
        char *label = format_string("%" PRIu64 " %s", task->id, task->name);
        char *parent = format_string("child of %" PRIu64, task->parent);
        begin_row(stream, label, task->parent ? parent : NULL);
        put_ending(stream, task);
        for (size_t column = 0; column < sizeof columns / sizeof *columns; column++)
            put_cell(stream, spell_counter(&task->counters, columns[column].counter, true));
        free(label);
        free(parent);
    }
    end_table(stream);
    if (run->tasks.count > MOST_TASK_ROWS)
        fprintf(stream, "<p class=\"about\">%zu more tasks are in the JSON report.</p>\n",
                run->tasks.count - MOST_TASK_ROWS);
}

/* ---- Hot spots ---- */

static void put_symbol(FILE *stream, struct place place, const char *otherwise)
{
    if (!place.symbol) {
        put_element(stream, "td class=\"text faint\"", place.library ? place.library->name : otherwise);
        return;
    }
    fputs("<td class=\"text symbol\">", stream);
    put_markup(stream, place.symbol->name);
    if (place.library)
        put_element(stream, "small", place.library->name);
    fputs("</td>", stream);
}

void table_of_hot_spots(FILE *stream, const struct profile *profile, enum hot_kind kind)
{
    static const char *const headings[][3] = {
        [HOT_PAGES] = {"Page", "Symbol", "Mostly from"},
        [HOT_OBJECTS] = {"Symbol", "Mostly from"},
        [HOT_FUNCTIONS] = {"Function", "Mostly on"},
    };
    const hot_spots_t *const spots[] = {&profile->pages, &profile->objects, &profile->functions};

    begin_table(stream);
    for (size_t i = 0; i < (profile->has_names ? 3 : 1) && headings[kind][i]; i++)
        put_element(stream, "th class=\"text\"", headings[kind][i]);
    fputs("<th>Faults</th><th>Share</th><th>Writes</th><th>Time</th>", stream);
    LIST_EACH (spot, *spots[kind]) {
        next_row(stream);
        if (kind == HOT_PAGES)
            fprintf(stream, "<td class=\"text symbol\">0x%08" PRIx32 "</td>", spot->page);
        if (kind == HOT_FUNCTIONS)
            put_symbol(stream, spot->code, "unknown");
        if (profile->has_names)
            put_symbol(stream, spot->data, profile->has_symbols ? "outside the file" : "unknown");
        if (profile->has_names && kind != HOT_FUNCTIONS)
            put_symbol(stream, spot->code, "unknown");
        put_cell(stream, spell_exact(spot->faults));
        fprintf(stream, "<td>%.1f%%</td>", 100 * (double)spot->faults / (double)profile->faults.count);
        put_cell(stream, spell_exact(spot->writes));
        put_cell(stream, spell_short((double)spot->service_ns, UNIT_NANOSECONDS));
    }
    end_table(stream);
}
