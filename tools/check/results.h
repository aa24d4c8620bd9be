/* The outcome of each check, and the two ways to show them all: lines of text, and JUnit XML. */
#ifndef TOOLS_CHECK_RESULTS_H
#define TOOLS_CHECK_RESULTS_H

#include "tools/log/run.h"

struct check_result {
    const struct logged_run *run;
    bool passed;
    char *name, *detail;
};

/* Those of one run stand together. */
typedef LIST(struct check_result) check_results_t;

size_t results_failed(const check_results_t *results);
void results_print(const check_results_t *results, bool only_failures);
void results_write_junit(const check_results_t *results, FILE *stream);
void results_free(check_results_t *results);

#endif
