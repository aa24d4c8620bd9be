/* `secondhand check`: judges a saved log by its end, by conditions on its counters, and against a baseline. */
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "tools/check/baseline.h"
#include "tools/check/condition.h"
#include "tools/cli/output.h"
#include "tools/commands.h"

struct check {
    const char *junit_path;
    bool allow_failed, quiet, list;
    struct baseline baseline;
    LIST(struct condition) conditions;
    logged_runs_t runs;
    check_results_t results;
};

static void add_result(struct check *check, const struct logged_run *run, bool passed, char *name, char *detail)
{
    *LIST_ADD(check->results) = (struct check_result){run, passed, name, detail};
}

static char *describe_leak(const struct logged_run *run)
{
    for (enum counter counter = COUNT_leaked_frames; counter <= COUNT_leaked_bytes; counter++)
        if (run->counters.value[counter])
            return format_string("%s is %" PRIu64, counter_table[counter].name, run->counters.value[counter]);
    return NULL;
}

static char *describe_result(const struct logged_run *run)
{
    LIST_EACH (task, run->tasks) {
        if (task->parent == 0 && task->signal)
            return format_string("task %" PRIu64 " (%s) was killed by signal %" PRIu64 ": %s", task->id, task->name,
                                 task->signal, task->reason);
        if (task->parent == 0 && task->status)
            return format_string("task %" PRIu64 " (%s) exited with %" PRIu64, task->id, task->name, task->status);
    }
    return format_string("result=%s", run->result);
}

static void check_ending(struct check *check, const struct logged_run *run)
{
    char *name = format_string("the run ends well"), *leak = NULL;

    if (run->problem)
        add_result(check, run, false, name, format_string("%s", run->problem));
    else if ((leak = describe_leak(run)) != NULL)
        add_result(check, run, false, name, leak);
    else
        add_result(check, run, check->allow_failed || strcmp(run->result, "ok") == 0, name, describe_result(run));
}

static void check_condition(struct check *check, const struct logged_run *run, const struct condition *condition)
{
    const enum counter lacking = condition_lacks(condition, &run->counters);

    if (run->problem)
        add_result(check, run, false, condition_spell(condition), format_string("the run has no final counters"));
    else if (lacking != COUNTERS)
        fail("%s has no counter '%s'%s", run->name, counter_table[lacking].name,
             lacking >= STATS_COUNTERS ? ", which only a replay has" : "");
    else
        add_result(check, run, condition_holds(condition, &run->counters), condition_spell(condition),
                   condition_spell_values(condition, &run->counters));
}

static void check_runs(struct check *check)
{
    bool all_whole = true;

    LIST_EACH (run, check->runs)
        all_whole = all_whole && !run->problem;
    for (size_t i = 0; i < check->runs.count; i++) {
        check_ending(check, &check->runs.item[i]);
        LIST_EACH (condition, check->conditions)
            check_condition(check, &check->runs.item[i], condition);
        if (check->baseline.path && all_whole)
            baseline_check(&check->baseline, &check->runs, i, &check->results);
    }
}

static void show(const struct check *check)
{
    struct output junit;

    if (!check->junit_path || strcmp(check->junit_path, "-") != 0)
        results_print(&check->results, check->quiet);
    if (check->junit_path) {
        fflush(stdout);
        output_open(&junit, check->junit_path);
        results_write_junit(&check->results, junit.stream);
        output_commit(&junit);
    }
}

static int check_log(struct check *check, const struct words *operands)
{
    if (operands->count == 0)
        fail("check needs a LOG, as in: secondhand check run.log 'pswpout<=1000'");
    const char *path = operands->word[0];
    for (size_t i = 1; i < operands->count; i++) {
        if (!strpbrk(operands->word[i], "<>=") && access(operands->word[i], F_OK) == 0)
            fail("check takes one LOG; to compare it with %s, use --baseline", operands->word[i]);
        *LIST_ADD(check->conditions) = condition_parse(operands->word[i]);
    }
    if (check->baseline.path && strcmp(path, "-") == 0 && strcmp(check->baseline.path, "-") == 0)
        fail("the log and the baseline cannot both be standard input");
    output_refuse_input(check->junit_path, path);
    output_refuse_input(check->junit_path, check->baseline.path);
    baseline_load(&check->baseline);
    runs_load(&check->runs, path, LOG_TOTALS);
    check_runs(check);
    show(check);
    return results_failed(&check->results) ? STATUS_FAILED : STATUS_OK;
}

static int list_counters(const struct words *operands)
{
    if (operands->count)
        fail("--list takes no LOG");
    for (enum counter counter = 0; counter < COUNTERS; counter++)
        printf("%-22s%s\n", counter_table[counter].name, counter_table[counter].help);
    return STATUS_OK;
}

int command_check(int argc, char **argv)
{
    struct check check = {0};
    struct command_line line = {
        .usage = "check [OPTIONS] LOG [CONDITION...]\ncheck --list",
        .about = "Checks a saved serial log, for CI. LOG may be '-', or the whole output of a job.\n"
                 "A log that is cut, has a panic or lacks its end always fails.",
        .notes = "A CONDITION compares a counter with a number or another counter, by <, <=, >,\n"
                 ">=, == or !=. Put it in quotes: 'pswpout<=1000'.\n\n"
                 "Exit status: 0 when every check passes, 1 when one fails, 2 on bad input.",
    };

    flags_add(
        &line,
        (const struct flag[]){
            {"baseline", 0, "LOG", .text = &check.baseline.path,
             .help = "fail when paging costs more than in this log"},
            {"tolerance", 0, "PERCENT", .text = &check.baseline.tolerance,
             .help = "how far a counter may rise above the baseline (default " BASELINE_DEFAULT_TOLERANCE ")"},
            {"counter", 0, "NAME", .list = &check.baseline.counter_names,
             .help = "compare this counter with the baseline; repeatable (default pgfault, pgmajfault, "
                     "pswpin, pswpout, oom_kill, and a replay's faults and writes)"},
            {"junit", 0, "FILE", .text = &check.junit_path, .help = "also write JUnit XML"},
            {"allow-failed", .on = &check.allow_failed, .help = "accept a run in which a task failed or was killed"},
            {"quiet", 'q', .on = &check.quiet, .help = "print only what fails"},
            {"list", .on = &check.list, .help = "list the counters"},
            {0}});
    flags_parse(&line, argc, argv);
    const int status = check.list ? list_counters(&line.operands) : check_log(&check, &line.operands);
    results_free(&check.results);
    runs_free(&check.runs);
    free(check.conditions.item);
    baseline_free(&check.baseline);
    flags_free(&line);
    return status;
}
