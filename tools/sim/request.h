/* What `sim` and `replay` share: their options, the trace, and a replay under each policy, shown in each view. */
#ifndef TOOLS_SIM_REQUEST_H
#define TOOLS_SIM_REQUEST_H

#include "tools/cli/flags.h"
#include "tools/cli/output.h"
#include "tools/sim/exercise.h"
#include "tools/sim/policy_list.h"
#include "tools/steps/steps.h"

enum { MAX_VIEWS = 9 };

struct request {
    struct kernel_options *kernel; /* the command's own, as are `play` and `context` */

    /* One replay of `trace`, with `kernel` set for it. `steps` may be NULL. A failure ends the command. */
    struct replay_result (*play)(const struct request *request, struct steps *steps);
    void *context;

    /* From the command line. */
    struct trace_source source;
    const char *policy_names, *frames, *start_words;
    struct words outputs;
    struct exercise exercise;
    bool steps, json, csv, blank;
    struct policy_list policies;
    char *random_string;

    /* From request_load(). The entries of the start are in front of the trace's own. */
    struct trace trace;
    struct start start;
    uint32_t refs, pages;

    struct view views[MAX_VIEWS];
    struct output files[MAX_VIEWS];
    size_t view_count;
};

void request_add_flags(struct request *request, struct command_line *line);

/* After flags_parse(). Fails on options that cannot go together. */
void request_check(struct request *request, const struct command_line *line);

/* Reads the whole trace, and settles the frames and the start. */
void request_load(struct request *request);

/* Plays each policy, and writes every output. */
void request_play(struct request *request);

/* Prints the result of a replay without steps. */
void request_report(const struct request *request, const struct replay_result *result);

void request_free(struct request *request);

#endif
