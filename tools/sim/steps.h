/* The textbook's table of frames after each reference, for `sim --steps` and `replay --steps`. */
#ifndef TOOLS_SIM_STEPS_H
#define TOOLS_SIM_STEPS_H

#include <stdio.h>

#include "common/options.h"
#include "common/replay.h"
#include "tools/trace/trace.h"

struct steps;

/*
 * Starts a table on `out`, or with `json` the "steps" member of the result's object. `options` are
 * settled, with at most MAX_STEP_FRAMES frames; they and `pages` must outlast the table. NULL when memory is short.
 */
struct steps *steps_begin(FILE *out, const struct options *options, const struct trace_pages *pages, bool json);

/* One reference, with the fields of its `step` record. False when `frames` is not such a field. */
bool steps_add(struct steps *steps, reference_t reference, struct replay_counts so_far, const char *frames);

/* For an entry with REFERENCE_FREE, which has no column: its page is not the next step's victim. */
void steps_forget(struct steps *steps, reference_t entry);

/* Prints what is left and the legend, and frees the table. result_print() comes next. */
void steps_end(struct steps *steps);

#endif
