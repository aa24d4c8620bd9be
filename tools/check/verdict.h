/* The outcome of each check, and the two ways to show them all: lines of text, and JUnit XML. */
#ifndef TOOLS_CHECK_VERDICT_H
#define TOOLS_CHECK_VERDICT_H

#include "tools/saved/run.h"

struct verdict {
    const struct saved_run *run;
    bool passed;
    char *name, *detail;
};

/* Those of one run stand together. */
typedef LIST(struct verdict) verdicts_t;

size_t verdicts_failed(const verdicts_t *verdicts);
void verdicts_print(const verdicts_t *verdicts, bool only_failures);
void verdicts_write_junit(const verdicts_t *verdicts, FILE *stream);
void verdicts_free(verdicts_t *verdicts);

#endif
