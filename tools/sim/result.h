/* What `sim` and `replay` print at the end, so that both print the same. */
#ifndef TOOLS_SIM_RESULT_H
#define TOOLS_SIM_RESULT_H

#include <stdio.h>

#include "common/options.h"

/* The fields of a `replay` record, and the trace's distinct pages. */
struct replay_result {
    uint64_t refs, faults, writes, ticks;
    uint32_t pages;
};

void result_print(FILE *out, const struct options *options, const struct replay_result *result);

/* The same as members of a JSON object, whose braces are the caller's. */
void result_print_members(FILE *out, const struct options *options, const struct replay_result *result);

#endif
