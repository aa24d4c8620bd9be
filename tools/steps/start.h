/*
 * --start: the frames before the first reference.
 *
 * No policy needs to know of it. The pages are loaded by entries in front of the trace, in order from the hand, so
 * the page at the hand takes seat 0. The table then shows each seat as the frame that the user gave that page.
 */
#ifndef TOOLS_STEPS_START_H
#define TOOLS_STEPS_START_H

#include "common/options.h"
#include "tools/steps/frames.h"

struct start {
    struct frame frames[MAX_STEP_FRAMES];
    uint32_t given;   /* the frames that --start names */
    uint32_t entries; /* in front of the trace */
    uint8_t frame_of_seat[MAX_STEP_FRAMES];
};

/* Reads the user's words, and gives the trace those pages that it lacks. NULL is an empty memory. Fails on bad ones. */
void start_parse(struct start *start, const char *words, struct trace *trace);

/* Puts the entries in front of the trace, and of its `next_use` if it has one. */
void start_add_entries(struct start *start, uint32_t frames, struct trace *trace);

/* Tries the entries on the simulated MMU, and fails unless the policy is then as the user said. */
void start_check(const struct start *start, const struct options *options, const struct trace *trace);

#endif
