/* A report on some runs, and the forms in which it is written. */
#ifndef TOOLS_REPORT_REPORT_H
#define TOOLS_REPORT_REPORT_H

#include "tools/report/profile.h"

enum { REPORT_MAX_RUNS = 32 };

struct report {
    const char *title; /* from printable() */
    logged_runs_t runs;
    struct run_libraries libraries[REPORT_MAX_RUNS];
    profiles_t profiles[REPORT_MAX_RUNS]; /* of each run */
};

void report_write_html(const struct report *report, FILE *stream);
void report_write_json(const struct report *report, FILE *stream);

#endif
