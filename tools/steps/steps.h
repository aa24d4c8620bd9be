/* Makes steps from what a replay reports, whether simulated or booted, and passes them to the views. */
#ifndef TOOLS_STEPS_STEPS_H
#define TOOLS_STEPS_STEPS_H

#include "common/witness.h"
#include "tools/steps/start.h"
#include "tools/steps/view.h"

struct steps;

/* For one policy, in at most MAX_STEP_FRAMES frames. The arguments must outlast it. */
struct steps *steps_begin(const struct options *options, const struct trace *trace, const struct start *start,
                          struct view *views, size_t view_count);

/* The fields of a `choice` record, which comes before its step. It is a witness_listener_t. */
void steps_add_choice(void *context, const struct witness_report *report);

/* The fields of a `step` record. Step 0 is the start. */
void steps_add(struct steps *steps, uint64_t number, struct replay_counts so_far, const char *frames);

/* Gives up unless every reference had its step, and every record made sense. Frees `steps`. */
void steps_end(struct steps *steps, const struct replay_result *result);

#endif
