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

/* Prints text or one JSON object. `after_steps` says that steps_end() has just written to `out`. */
void result_print(FILE *out, const struct options *options, const struct replay_result *result, bool json,
                  bool after_steps);

/* Warns on standard error when the policy needs ticks and saw none. */
void result_warn(const struct options *options, const struct replay_result *result);

#endif
