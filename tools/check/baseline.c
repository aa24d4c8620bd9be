/* The comparison is in whole numbers, so a counter just at the limit passes on every machine. */
#include "tools/check/baseline.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MILLION = 1000000, MILLIONTHS_IN_PERCENT = 10000, MAX_PERCENT = 100000, MOST_NAMES = 8 };

/* What paging costs. A run that is no replay has neither of the last two. */
static const enum counter usual_counters[] = {COUNT_pgfault,  COUNT_pgmajfault, COUNT_pswpin, COUNT_pswpout,
                                              COUNT_oom_kill, COUNT_faults,     COUNT_writes};

static uint64_t parse_tolerance(const char *text)
{
    char *end = NULL;
    const double percent = strtod(text, &end);

    if (!isdigit((unsigned char)text[*text == '.']) || (*end && strcmp(end, "%") != 0) || percent > (double)MAX_PERCENT)
        fail("--tolerance cannot be '%s'; allowed: a percentage from 0 to %d, such as 5 or 0.5%%", text, MAX_PERCENT);
    return (uint64_t)round(percent * (double)MILLIONTHS_IN_PERCENT);
}

static void choose_counters(struct baseline *baseline)
{
    for (size_t i = 0; i < baseline->counter_names.count; i++) {
        char *names = format_string("%s", baseline->counter_names.word[i]);
        for (char *rest = names; rest;)
            baseline->compared[counter_named(strsep(&rest, ","))] = true;
        free(names);
    }
    for (size_t i = 0; !baseline->counter_names.count && i < sizeof usual_counters / sizeof *usual_counters; i++)
        baseline->compared[usual_counters[i]] = true;
}

void baseline_load(struct baseline *baseline)
{
    if (!baseline->path) {
        if (baseline->tolerance || baseline->counter_names.count)
            fail("%s needs --baseline LOG", baseline->tolerance ? "--tolerance" : "--counter");
        return;
    }
    baseline->millionths = parse_tolerance(baseline->tolerance ? baseline->tolerance : BASELINE_DEFAULT_TOLERANCE);
    choose_counters(baseline);
    runs_load(&baseline->runs, baseline->path, LOG_TOTALS);
    LIST_EACH (run, baseline->runs)
        if (run->problem)
            fail("%s cannot be a baseline: %s", run->name, run->problem);
}

static void warn_of_other_options(const struct logged_run *run, const struct logged_run *earlier)
{
    LIST_EACH (setting, run->config) {
        const char *before = run_option(earlier, setting->name);
        if (before && strcmp(before, setting->value) != 0)
            warning("%s has %s=%s, and the baseline has %s", run->name, setting->name, setting->value, before);
    }
}

/* Looks only at the tasks before `before`, or at all of them for NULL. */
static bool has_task_named(const struct logged_run *run, const char *name, const struct logged_task *before)
{
    LIST_EACH (task, run->tasks)
        if (task == before || strcmp(task->name, name) == 0)
            return task != before;
    return false;
}

/* The first few names that `run` has and `other` lacks, each once. NULL when there are none. */
static char *names_only_in(const struct logged_run *run, const struct logged_run *other)
{
    char *names = NULL;
    size_t count = 0;

    LIST_EACH (task, run->tasks) {
        if (has_task_named(run, task->name, task) || has_task_named(other, task->name, NULL))
            continue;
        char *longer = format_string("%s%s%s", names ? names : "", names ? ", " : "",
                                     count < MOST_NAMES ? task->name : "and others");
        free(names);
        names = longer;
        if (count++ == MOST_NAMES)
            break;
    }
    return names;
}

static void warn_of_other_tasks(const struct logged_run *run, const struct logged_run *earlier)
{
    char *added = names_only_in(run, earlier), *lost = names_only_in(earlier, run);

    if (added)
        warning("%s has tasks that the baseline lacks: %s", run->name, added);
    if (lost)
        warning("the baseline has tasks that %s lacks: %s", run->name, lost);
    free(added);
    free(lost);
}

static struct check_result check_counter(const struct baseline *baseline, enum counter counter, uint64_t now,
                                         uint64_t before)
{
    const unsigned __int128 limit = (unsigned __int128)before * (MILLION + baseline->millionths) / MILLION;
    struct check_result result = {.passed = now <= limit};

    result.name = format_string("%s at most %g%% above the baseline", counter_table[counter].name,
                                (double)baseline->millionths / (double)MILLIONTHS_IN_PERCENT);
    if (before == 0 || now == before)
        result.detail = format_string("it is %" PRIu64 " and was %" PRIu64, now, before);
    else
        result.detail = format_string("it is %" PRIu64 " and was %" PRIu64 " (%+.2f%%)", now, before,
                                      100 * ((double)now - (double)before) / (double)before);
    return result;
}

void baseline_check(const struct baseline *baseline, const logged_runs_t *runs, size_t position,
                    check_results_t *results)
{
    const struct logged_run *run = &runs->item[position];
    const size_t first = results->count;

    if (baseline->runs.count != runs->count)
        fail("the log has %zu runs and the baseline has %zu; they are compared in order", runs->count,
             baseline->runs.count);
    const struct logged_run *earlier = &baseline->runs.item[position];
    warn_of_other_options(run, earlier);
    warn_of_other_tasks(run, earlier);
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        const bool now = run->counters.present[counter], before = earlier->counters.present[counter];
        if (!baseline->compared[counter] || (!now && !before && !baseline->counter_names.count))
            continue;
        if (!now || !before)
            fail("%s has no counter '%s' to compare", now ? earlier->name : run->name, counter_table[counter].name);
        struct check_result *result = LIST_ADD(*results);
        *result = check_counter(baseline, counter, run->counters.value[counter], earlier->counters.value[counter]);
        result->run = run;
    }
    if (results->count == first)
        fail("%s has no counter to compare", run->name);
}

void baseline_free(struct baseline *baseline)
{
    runs_free(&baseline->runs);
    words_free(&baseline->counter_names);
}
