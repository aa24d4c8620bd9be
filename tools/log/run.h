/*
 * What a saved log says about a run of the kernel, for `check` and `report`.
 *
 * A log may hold several runs, each from its `boot` record to its `end`. Every string here has been
 * through printable(), so it is valid UTF-8 with no control character but newline and tab.
 */
#ifndef TOOLS_LOG_RUN_H
#define TOOLS_LOG_RUN_H

#include <stdio.h>

#include "tools/cli/list.h"
#include "tools/log/counters.h"

enum { RUN_MAX_OUTPUT = 64 * 1024, LOG_MAX_RUNS = 1000 };

struct logged_setting {
    char *name, *value;
};

struct logged_task {
    uint64_t id, parent;
    char *name;
    bool ended;
    uint64_t status, signal; /* a signal of 0 is an exit */
    char *reason;
    struct counters counters;
    uint32_t last_map; /* of the program that it runs; see struct logged_map */
};

/* A `map` record. A task's maps form a chain, newest first, of positions in `maps` plus 1, which ends in 0. */
struct logged_map {
    char *path;
    uint32_t address, bytes, offset;
    uint32_t previous;
};

/* A `start` record: from the fault at `first_fault` on, this task runs this program. */
struct logged_start {
    uint64_t task, base;
    char *name;
    size_t first_fault;
};

struct logged_sample {
    uint64_t tick;
    struct counters counters;
};

struct logged_usage {
    uint64_t task, resident, working_set, quota;
    size_t sample; /* the position of the sample that it belongs to */
    bool suspended;
};

struct logged_fault {
    uint64_t time_ns, task, service_ns;
    uint32_t address, eip;
    uint32_t last_map;  /* of its task, at that time */
    enum counter cause; /* one of the pgfault_* counters */
    bool write;
};

struct logged_bucket {
    uint64_t from_ns, to_ns, count;
};

struct logged_run {
    char *name;    /* the log's, with a number when it holds several runs */
    char *problem; /* why the log is not that of a run which reached its end, or NULL */
    char *result;  /* of the `end` record, or NULL */
    char *version, *loader;
    bool no_records, has_stats;
    struct counters counters; /* of `stats` and `replay`; without `stats`, of the last sample */
    LIST(struct logged_setting) config;
    LIST(struct logged_task) tasks; /* by id */
    LIST(char *) warnings;

    /* With LOG_DETAILS only. */
    LIST(struct logged_start) starts;
    LIST(struct logged_map) maps;
    LIST(struct logged_sample) samples;
    LIST(struct logged_usage) usage;
    LIST(struct logged_fault) faults;
    LIST(struct logged_bucket) histogram;
    char *output; /* the first RUN_MAX_OUTPUT bytes that the tasks wrote */
    uint64_t output_bytes;
};

typedef LIST(struct logged_run) logged_runs_t;

enum log_depth { LOG_TOTALS, LOG_DETAILS };

/* Adds the runs of one log: at least one, which has a `problem` if no record was found. NULL, or why it is no log. */
const char *runs_read(logged_runs_t *runs, FILE *file, const char *name, enum log_depth depth);

/* The same for a path, where "-" is standard input. Fails when it cannot be read. */
void runs_load(logged_runs_t *runs, const char *path, enum log_depth depth);

void run_free(struct logged_run *run);
void runs_free(logged_runs_t *runs);

/* The value of an option in the `config` record, or NULL. */
const char *run_option(const struct logged_run *run, const char *name);

/* The task with this id, or NULL. */
struct logged_task *run_task(const struct logged_run *run, uint64_t id);

/* Makes room for a task whose id the run does not have yet. */
struct logged_task *run_add_task(struct logged_run *run, uint64_t id);

#endif
