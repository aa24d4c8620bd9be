/* The charts of a report, each made from one run. */
#ifndef TOOLS_REPORT_FIGURES_H
#define TOOLS_REPORT_FIGURES_H

#include "tools/log/run.h"
#include "tools/report/chart.h"

struct figure {
    const char *title, *about;
    /* Fills a zeroed chart. NULL, or what to say in its place. */
    const char *(*make)(struct chart *chart, const struct logged_run *run);
    bool sampled; /* it is drawn from the samples */
};

/* Ends in {0}. */
extern const struct figure figures[];

/* The name and colour of one of the pgfault_* counters. */
const char *cause_name(enum counter cause);
enum colour cause_colour(enum counter cause);

#endif
