/*
 * A sweep: faults and writes for each of some policies at each of some frame counts.
 *
 * compare.c reads the command line, plan.c chooses the grid, measure.c fills it through jobs.c,
 * and table.c, data.c and plot.c show it. merge.c fills a sweep from the JSON of its parts.
 */
#ifndef TOOLS_COMPARE_SWEEP_H
#define TOOLS_COMPARE_SWEEP_H

#include <stdio.h>

#include "tools/cli/flags.h"
#include "tools/sim/policy_list.h"

enum { MAX_FRAME_COUNTS = 4096 };

enum method {
    METHOD_SIMULATED,
    METHOD_RECORDED, /* a program, recorded once and then simulated */
    METHOD_BOOTED,   /* a program, booted for each cell; opt still comes from a recording */
    METHODS,
};

extern const char *const method_names[METHODS];

struct cell {
    bool done;
    uint64_t faults, writes;
};

enum measure { FAULTS, WRITES };

struct sweep {
    char *name;    /* of the trace or program: printable UTF-8 */
    char *options; /* those given, but for policy and frames, as on a boot line */
    enum method method;
    uint64_t refs; /* 0 for a program that was not recorded, and so are the next two */
    uint32_t pages, checksum;

    size_t policy_count, frame_count;
    uint32_t policies[MAX_POLICIES];   /* positions in mm_policies */
    uint32_t frames[MAX_FRAME_COUNTS]; /* ascending */
    struct cell *cells;

    double fault_rate;             /* the goal, or 0 */
    uint32_t enough[MAX_POLICIES]; /* frames that reach it, or 0 when none do */
    bool searched;                 /* `enough` looks between the frame counts too */
};

/* Each keeps its list free of repeats. Add all before sweep_make_cells(). */
void sweep_add_policy(struct sweep *sweep, uint32_t policy);
void sweep_add_frames(struct sweep *sweep, uint32_t frames);
void sweep_make_cells(struct sweep *sweep);
void sweep_free(struct sweep *sweep);

/* `column` and `row` are positions in `policies` and `frames`. */
struct cell *sweep_cell(const struct sweep *sweep, size_t column, size_t row);
uint64_t sweep_value(const struct sweep *sweep, enum measure measure, size_t column, size_t row);
const char *sweep_policy_name(const struct sweep *sweep, size_t column);

/* The position in mm_policies of the policy with this name, or -1. */
int find_policy(const char *name);

/* The column of opt, or -1. */
int sweep_bound(const struct sweep *sweep);

/* Belady's anomaly: this cell has more faults than the one with the next fewer frames. */
bool sweep_is_anomaly(const struct sweep *sweep, size_t column, size_t row);

bool sweep_reaches_rate(const struct sweep *sweep, uint64_t faults);

/* Sets `enough` to the first of the frame counts that reaches the fault rate. */
void sweep_find_enough(struct sweep *sweep);

/* ---- Choosing the grid. Lists are as the user typed them; a bad one fails. ---- */

void plan_policies(struct sweep *sweep, const char *list);
void plan_default_policies(struct sweep *sweep);
void plan_frames(struct sweep *sweep, const char *list);
void plan_default_frames(struct sweep *sweep, uint32_t fewest);
double parse_fault_rate(const char *string);

/* ---- Showing it ---- */

void print_table(FILE *out, const struct sweep *sweep);
void print_csv(FILE *out, const struct sweep *sweep);
void print_json(FILE *out, const struct sweep *sweep);

/* Through gnuplot. */
void print_svg(FILE *out, const struct sweep *sweep);
void print_png(FILE *out, const struct sweep *sweep);
void print_writes_svg(FILE *out, const struct sweep *sweep);
void print_writes_png(FILE *out, const struct sweep *sweep);

/* Fills an empty sweep from files of print_json()'s objects. Fails unless they agree and leave no hole. */
void merge_files(struct sweep *sweep, const struct words *paths);

#endif
