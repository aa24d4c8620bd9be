/* Comparing a run with an earlier one: no chosen counter may rise by more than a tolerance. */
#ifndef TOOLS_CHECK_BASELINE_H
#define TOOLS_CHECK_BASELINE_H

#include "tools/check/results.h"
#include "tools/cli/flags.h"

#define BASELINE_DEFAULT_TOLERANCE "5"

struct baseline {
    /* From the command line. */
    const char *path, *tolerance;
    struct words counter_names;

    uint64_t millionths; /* the tolerance */
    bool compared[COUNTERS];
    logged_runs_t runs;
};

/* Fails on bad options, and unless the baseline is whole. Without a `path` it only checks that none was needed. */
void baseline_load(struct baseline *baseline);

/* Adds a result for each counter of the log's run at this position. */
void baseline_check(const struct baseline *baseline, const logged_runs_t *runs, size_t position,
                    check_results_t *results);

void baseline_free(struct baseline *baseline);

#endif
