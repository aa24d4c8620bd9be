/* Turns samples into charts. However long the run, a chart has at most CHART_STEPS steps. */
#include "tools/report/figures.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define NO_SAMPLES "This log has no samples."

/* Step i of a chart over time ends at sample `last[i]`. */
struct timeline {
    const struct logged_run *run;
    size_t last[CHART_STEPS];
};

const char *cause_name(enum counter cause)
{
    return counter_table[cause].name + strlen("pgfault_");
}

enum colour cause_colour(enum counter cause)
{
    return (enum colour)(cause - COUNT_pgfault_zero);
}

static double time_of(const struct logged_run *run, size_t sample)
{
    return (double)run->samples.item[sample].counters.value[COUNT_elapsed_ns];
}

/* The last sample may follow another closely. So short a step would show a wild rate, and joins the one before. */
static bool make_timeline(struct timeline *timeline, struct chart *chart, const struct logged_run *run)
{
    const size_t count = run->samples.count, stride = (count + CHART_STEPS - 1) / CHART_STEPS;

    *timeline = (struct timeline){.run = run};
    chart->x.unit = UNIT_NANOSECONDS;
    for (size_t first = 0; first < count; first += stride) {
        const size_t last = (first + stride < count ? first + stride : count) - 1;
        const double length = time_of(run, last) - chart->edge[chart->steps];
        if (length <= 0)
            continue;
        if (last + 1 < count || chart->steps == 0 || 8 * length > chart->edge[chart->steps] / (double)chart->steps)
            chart->steps++;
        timeline->last[chart->steps - 1] = last;
        chart->edge[chart->steps] = time_of(run, last);
    }
    return chart->steps > 0;
}

/* Adds a counter's growth for each nanosecond, times `scale`. */
static void add_rate(struct chart *chart, const struct timeline *timeline, enum counter counter, double scale,
                     const char *label, enum colour colour)
{
    struct series *series = chart_add_series(chart, format_string("%s", label), colour);
    double before = 0;

    for (size_t step = 0; step < chart->steps; step++) {
        const double now = (double)timeline->run->samples.item[timeline->last[step]].counters.value[counter];
        series->value[step] = scale * fmax(now - before, 0) / (chart->edge[step + 1] - chart->edge[step]);
        before = now;
    }
}

static const char *make_faults(struct chart *chart, const struct logged_run *run)
{
    struct timeline timeline;

    if (!make_timeline(&timeline, chart, run))
        return NO_SAMPLES;
    for (enum counter cause = COUNT_pgfault_zero; cause <= COUNT_pgfault_invalid; cause++)
        add_rate(chart, &timeline, cause, 1e9, cause_name(cause), cause_colour(cause));
    return run->counters.value[COUNT_pgfault] ? NULL : "There was no fault.";
}

static const char *make_swap(struct chart *chart, const struct logged_run *run)
{
    struct timeline timeline;

    if (!make_timeline(&timeline, chart, run))
        return NO_SAMPLES;
    add_rate(chart, &timeline, COUNT_pswpin, 1e9, "read in", RED);
    add_rate(chart, &timeline, COUNT_pswpout, 1e9, "written out", YELLOW);
    return run->counters.value[COUNT_pswpin] || run->counters.value[COUNT_pswpout] ? NULL : "No page was swapped.";
}

static const char *make_cpu(struct chart *chart, const struct logged_run *run)
{
    struct timeline timeline;

    if (!make_timeline(&timeline, chart, run))
        return NO_SAMPLES;
    chart->y = (struct axis){.to = 100, .unit = UNIT_PERCENT};
    add_rate(chart, &timeline, COUNT_user_ns, 100, "user", GREEN);
    add_rate(chart, &timeline, COUNT_kernel_ns, 100, "kernel", BLUE);
    add_rate(chart, &timeline, COUNT_wait_ns, 100, "waiting for a disk or a frame", RED);
    add_rate(chart, &timeline, COUNT_idle_ns, 100, "idle", GREY);
    return NULL;
}

/* ---- Sizes of tasks ---- */

struct ranked_task {
    size_t position;
    double weight;
};

static int heaviest_first(const void *a, const void *b)
{
    const struct ranked_task *left = a, *right = b;

    return left->weight != right->weight ? ORDER(right->weight, left->weight) : ORDER(left->position, right->position);
}

/* Gives the tasks that held the most memory a series each, and the rest one together. Returns each task's. */
static size_t *add_task_series(struct chart *chart, const struct logged_run *run)
{
    struct ranked_task *ranks = allocate(run->tasks.count, sizeof *ranks);
    size_t *series_of = allocate(run->tasks.count, sizeof *series_of);
    const size_t named = run->tasks.count <= CHART_SERIES ? run->tasks.count : CHART_SERIES - 1;

    for (size_t i = 0; i < run->tasks.count; i++) {
        ranks[i].position = i;
        series_of[i] = named;
    }
    LIST_EACH (usage, run->usage)
        if (run_task(run, usage->task))
            ranks[run_task(run, usage->task) - run->tasks.item].weight += (double)usage->resident;
    qsort(ranks, run->tasks.count, sizeof *ranks, heaviest_first);
    for (size_t i = 0; i < named; i++)
        series_of[ranks[i].position] = 0;
    for (size_t i = 0; i < run->tasks.count; i++) {
        const struct logged_task *task = &run->tasks.item[i];
        if (series_of[i] == named)
            continue;
        series_of[i] = chart->series_count;
        chart_add_series(chart, format_string("%" PRIu64 " %s", task->id, task->name), (enum colour)series_of[i]);
    }
    if (named < run->tasks.count)
        chart_add_series(chart, format_string("%zu other tasks", run->tasks.count - named), GREY);
    free(ranks);
    return series_of;
}

static const char *make_sizes(struct chart *chart, const struct logged_run *run, bool working_set)
{
    struct timeline timeline;
    size_t step = 0;

    if (!make_timeline(&timeline, chart, run))
        return NO_SAMPLES;
    if (!run->usage.count)
        return "No task was alive at a sample.";
    /* No task is left at the last sample, so it counts in no mean. */
    const size_t last_used = run->usage.item[run->usage.count - 1].sample;
    size_t *series_of = add_task_series(chart, run);
    LIST_EACH (usage, run->usage) {
        while (step + 1 < chart->steps && usage->sample > timeline.last[step])
            step++;
        const size_t first = step ? timeline.last[step - 1] + 1 : 0;
        const size_t last = timeline.last[step] < last_used ? timeline.last[step] : last_used;
        const struct logged_task *task = run_task(run, usage->task);
        if (task)
            chart->series[series_of[task - run->tasks.item]].value[step] +=
                (double)(working_set ? usage->working_set : usage->resident) / (double)(last - first + 1);
    }
    free(series_of);
    chart->rule = run_option(run, "frames") ? (double)strtoull(run_option(run, "frames"), NULL, 10) : 0;
    chart->rule_label = "frames";
    return NULL;
}

static const char *make_resident(struct chart *chart, const struct logged_run *run)
{
    return make_sizes(chart, run, false);
}

static const char *make_working_sets(struct chart *chart, const struct logged_run *run)
{
    return make_sizes(chart, run, true);
}

/* ---- Service times ---- */

static const char *make_service_times(struct chart *chart, const struct logged_run *run)
{
    struct series *series = chart_add_series(chart, format_string("faults"), BLUE);
    double total = 0;

    chart->x = (struct axis){.unit = UNIT_NANOSECONDS, .logarithmic = true};
    chart->y.unit = UNIT_PERCENT;
    LIST_EACH (bucket, run->histogram)
        total += (double)bucket->count;
    if (total == 0)
        return "This log has no histogram.";
    chart->edge[0] = (double)run->histogram.item->from_ns;
    LIST_EACH (bucket, run->histogram) {
        if ((double)bucket->from_ns > chart->edge[chart->steps] + 1 && chart->steps + 1 < CHART_STEPS)
            chart->edge[++chart->steps] = (double)bucket->from_ns;
        if (chart->steps < CHART_STEPS)
            chart->steps++;
        chart->edge[chart->steps] =
            fmax((double)bucket->to_ns, fmax(chart->edge[chart->steps - 1], chart->edge[chart->steps]));
        series->value[chart->steps - 1] += 100 * (double)bucket->count / total;
    }
    return NULL;
}

const struct figure figures[] = {
    {"Faults by cause", "Faults a second of guest time.", make_faults, true},
    {"Swap traffic", "Pages a second of guest time.", make_swap, true},
    {"Resident sets", "Pages of each task that are in frames. A shared page counts for each sharer.", make_resident,
     true},
    {"Working sets", "Pages that each task used lately. Above the line they do not all fit.", make_working_sets, true},
    {"CPU utilisation", "Where the time went.", make_cpu, true},
    {"Service times", "Faults by the time until their instruction restarted.", make_service_times, false},
    {0},
};
