/*
 * Gathers a saved log's records into runs, and decides whether each run is whole.
 *
 * Other programs write lines such as `error reason=timeout` too. Records that follow no `boot` are therefore
 * gathered on trial, and are dropped unless several of them are plainly the kernel's.
 */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/protocol.h"
#include "tools/cli/printable.h"
#include "tools/log/run.h"
#include "tools/log/scanner.h"

struct reader {
    logged_runs_t *runs;
    enum log_depth depth;
    struct scanner scanner;
    struct logged_run *run; /* the one that has begun and not ended, or NULL */
    bool booted, panicked;
    unsigned certain;    /* its records that are plainly the kernel's */
    char *refusal;       /* from an `error` record, which may be another program's if the run goes on to its end */
    size_t damaged_line; /* the first, or 0 */
    struct counters last_sample;
    char output[RUN_MAX_OUTPUT];
};

static char *copy_field(const struct log_record *record, const char *key)
{
    const struct log_field *field = log_find(record, key);

    return field ? printable(field->value, field->length, ONE_LINE) : printable("", 0, ONE_LINE);
}

static void note_damage(struct reader *reader)
{
    if (!reader->damaged_line)
        reader->damaged_line = reader->scanner.line_number;
}

static void take_counters(struct reader *reader, struct counters *counters, enum counter first, enum counter end)
{
    if (!counters_take(counters, &reader->scanner.record, first, end))
        note_damage(reader);
}

/* The task of a `start` or `task` record, under its latest name. */
static struct logged_task *named_task(struct logged_run *run, const struct log_record *record)
{
    const uint64_t id = log_number(record, "id");
    struct logged_task *task = run_task(run, id);

    if (!task) {
        task = run_add_task(run, id);
        task->parent = log_number(record, "parent");
    }
    free(task->name);
    task->name = copy_field(record, "name");
    return task;
}

/* ---- One function for each type of record ---- */

static void take_boot(struct reader *reader, const struct log_record *record)
{
    reader->booted = true;
    reader->run->version = copy_field(record, "version");
    reader->run->loader = copy_field(record, "loader");
    if (log_number(record, "log") > LOG_FORMAT)
        reader->run->problem = format_string("the log has format %" PRIu64 ", and this version reads format %d",
                                             log_number(record, "log"), LOG_FORMAT);
}

static void take_config(struct reader *reader, const struct log_record *record)
{
    if (reader->run->config.count) {
        note_damage(reader);
        return;
    }
    for (const struct log_field *field = record->fields; field < record->fields + record->count; field++)
        *LIST_ADD(reader->run->config) =
            (struct logged_setting){format_string("%s", field->key), printable(field->value, field->length, ONE_LINE)};
}

static uint32_t last_map_of(const struct logged_run *run, uint64_t id)
{
    const struct logged_task *task = run_task(run, id);

    return task ? task->last_map : 0;
}

/* A new task has its parent's libraries, and one that executes a program has none. */
static void take_start(struct reader *reader, const struct log_record *record)
{
    struct logged_run *run = reader->run;
    const uint64_t id = log_number(record, "id");
    const uint32_t last_map = run_task(run, id) ? 0 : last_map_of(run, log_number(record, "parent"));

    named_task(run, record)->last_map = last_map;
    if (reader->depth == LOG_DETAILS)
        *LIST_ADD(run->starts) =
            (struct logged_start){id, log_number(record, "base"), copy_field(record, "name"), run->faults.count};
}

static void take_map(struct reader *reader, const struct log_record *record)
{
    struct logged_task *task = run_task(reader->run, log_number(record, "task"));

    if (!task)
        return;
    *LIST_ADD(reader->run->maps) = (struct logged_map){
        .path = copy_field(record, "path"),
        .address = (uint32_t)log_number(record, "address"),
        .bytes = (uint32_t)log_number(record, "bytes"),
        .offset = (uint32_t)log_number(record, "offset"),
        .previous = task->last_map,
    };
    task->last_map = (uint32_t)reader->run->maps.count;
}

static void take_task(struct reader *reader, const struct log_record *record)
{
    struct logged_task *task = named_task(reader->run, record);

    task->ended = true;
    task->status = log_number(record, "status");
    task->signal = log_number(record, "signal");
    free(task->reason);
    task->reason = copy_field(record, "reason");
    take_counters(reader, &task->counters, 0, STATS_COUNTERS);
}

static void take_out(struct reader *reader, const struct log_record *record)
{
    const struct log_field *text = log_find(record, "text");

    for (size_t i = 0; text && i < text->length; i++, reader->run->output_bytes++)
        if (reader->run->output_bytes < RUN_MAX_OUTPUT)
            reader->output[reader->run->output_bytes] = text->value[i];
}

static void take_sample(struct reader *reader, const struct log_record *record)
{
    take_counters(reader, &reader->last_sample, 0, STATS_COUNTERS);
    if (reader->depth == LOG_DETAILS)
        *LIST_ADD(reader->run->samples) = (struct logged_sample){log_number(record, "tick"), reader->last_sample};
}

static void take_usage(struct reader *reader, const struct log_record *record)
{
    if (reader->run->samples.count)
        *LIST_ADD(reader->run->usage) = (struct logged_usage){
            .task = log_number(record, "task"),
            .resident = log_number(record, "resident"),
            .working_set = log_number(record, "working_set"),
            .quota = log_number(record, "quota"),
            .sample = reader->run->samples.count - 1,
            .suspended = log_number(record, "suspended"),
        };
}

static void take_fault(struct reader *reader, const struct log_record *record)
{
    enum counter cause = COUNT_pgfault_zero;

    while (cause < COUNT_pgfault_invalid &&
           strcmp(counter_table[cause].name + strlen("pgfault_"), log_string(record, "cause")) != 0)
        cause++;
    *LIST_ADD(reader->run->faults) = (struct logged_fault){
        .time_ns = log_number(record, "time_ns"),
        .task = log_number(record, "task"),
        .service_ns = log_number(record, "service_ns"),
        .address = (uint32_t)log_number(record, "address"),
        .eip = (uint32_t)log_number(record, "eip"),
        .last_map = last_map_of(reader->run, log_number(record, "task")),
        .cause = cause,
        .write = log_number(record, "write"),
    };
}

static void take_histogram(struct reader *reader, const struct log_record *record)
{
    *LIST_ADD(reader->run->histogram) =
        (struct logged_bucket){log_number(record, "from_ns"), log_number(record, "to_ns"), log_number(record, "count")};
}

static void take_warning(struct reader *reader, const struct log_record *record)
{
    *LIST_ADD(reader->run->warnings) = copy_field(record, "reason");
}

static void take_unsupported(struct reader *reader, const struct log_record *record)
{
    char *name = log_find(record, "name") ? copy_field(record, "name")
                                          : format_string("%" PRIu64, log_number(record, "syscall"));
    char *flag = copy_field(record, "flag");

    *LIST_ADD(reader->run->warnings) =
        format_string("system call %s is not supported%s%s", name, *flag ? " with " : "", flag);
    free(name);
    free(flag);
}

static void take_replay(struct reader *reader, const struct log_record *record)
{
    (void)record;
    take_counters(reader, &reader->run->counters, COUNT_refs, COUNTERS);
}

/* A line that was cut at a field's end, or within a number, still parses. It lacks what the samples have. */
static void take_stats(struct reader *reader, const struct log_record *record)
{
    struct logged_run *run = reader->run;

    (void)record;
    take_counters(reader, &run->counters, 0, STATS_COUNTERS);
    for (enum counter counter = 0; counter < STATS_COUNTERS; counter++)
        if (run->has_stats || (reader->last_sample.present[counter] && !run->counters.present[counter]))
            note_damage(reader);
    run->has_stats = true;
}

static char *describe_stop(const char *verb, const struct log_record *record)
{
    char *reason = copy_field(record, "reason"), *description = format_string("the kernel %s: %s", verb, reason);

    free(reason);
    return description;
}

static void take_error(struct reader *reader, const struct log_record *record)
{
    free(reader->refusal);
    reader->refusal = describe_stop("refused", record);
}

/* The first panic outranks every other problem. */
static void take_panic(struct reader *reader, const struct log_record *record)
{
    if (reader->panicked)
        return;
    reader->panicked = true;
    free(reader->run->problem);
    reader->run->problem = describe_stop("panicked", record);
}

/* ---- Runs ---- */

static char *find_problem(const struct reader *reader)
{
    const struct logged_run *run = reader->run;
    const bool ran_to_its_end = run->result && (strcmp(run->result, "ok") == 0 || strcmp(run->result, "failed") == 0);

    if (reader->refusal && !ran_to_its_end)
        return format_string("%s", reader->refusal);
    if (reader->damaged_line)
        return format_string("the log is cut: line %zu is not a whole record; was it shortened or wrapped?",
                             reader->damaged_line);
    if (!reader->booted)
        return format_string("the log is cut: it has no boot record");
    if (!run->result)
        return format_string("the log is cut: it has no end record");
    if (!ran_to_its_end)
        return format_string("the log ends with result=%s", run->result);
    return run->has_stats ? NULL : format_string("the log is cut: it has no stats record");
}

/* A kernel that stops early may write only the reason and the matching `end`. */
static bool is_a_run(const struct reader *reader)
{
    const char *result = reader->run->result;

    if (reader->booted || reader->run->no_records || reader->certain >= 2)
        return true;
    return result && (reader->certain || (reader->refusal && strcmp(result, "error") == 0) ||
                      (reader->panicked && strcmp(result, "panic") == 0));
}

static void finish_run(struct reader *reader)
{
    struct logged_run *run = reader->run;

    if (!run)
        return;
    if (!run->problem)
        run->problem = find_problem(reader);
    if (!run->has_stats)
        run->counters = reader->last_sample;
    run->output =
        printable(reader->output, run->output_bytes < RUN_MAX_OUTPUT ? run->output_bytes : RUN_MAX_OUTPUT, MANY_LINES);
    if (!is_a_run(reader))
        run_free(&reader->runs->item[--reader->runs->count]);
    free(reader->refusal);
    reader->refusal = NULL;
    reader->run = NULL;
}

static void begin_run(struct reader *reader)
{
    finish_run(reader);
    reader->run = LIST_ADD(*reader->runs);
    *reader->run = (struct logged_run){0};
    reader->booted = reader->panicked = false;
    reader->damaged_line = reader->certain = 0;
    reader->last_sample = (struct counters){0};
}

static void take_end(struct reader *reader, const struct log_record *record)
{
    reader->run->result = copy_field(record, "result");
    finish_run(reader);
}

static const struct taker {
    const char *type;
    void (*take)(struct reader *reader, const struct log_record *record);
    enum log_depth depth;
} takers[] = {
    {"fault", take_fault, LOG_DETAILS},  {"usage", take_usage, LOG_DETAILS},
    {"out", take_out, LOG_DETAILS},      {"histogram", take_histogram, LOG_DETAILS},
    {"sample", take_sample, LOG_TOTALS}, {"boot", take_boot, LOG_TOTALS},
    {"config", take_config, LOG_TOTALS}, {"start", take_start, LOG_TOTALS},
    {"task", take_task, LOG_TOTALS},     {"warning", take_warning, LOG_TOTALS},
    {"replay", take_replay, LOG_TOTALS}, {"unsupported", take_unsupported, LOG_TOTALS},
    {"stats", take_stats, LOG_TOTALS},   {"error", take_error, LOG_TOTALS},
    {"panic", take_panic, LOG_TOTALS},   {"end", take_end, LOG_TOTALS},
    {"map", take_map, LOG_DETAILS},
};

static void take_record(struct reader *reader, const struct log_record *record)
{
    if (!reader->run || log_is(record, "boot"))
        begin_run(reader);
    reader->certain += reader->scanner.certain;
    for (const struct taker *taker = takers; taker < takers + sizeof takers / sizeof *takers; taker++) {
        if (log_is(record, taker->type) && taker->depth <= reader->depth) {
            taker->take(reader, record);
            return;
        }
    }
}

static void take_damage(struct reader *reader, bool of_boot)
{
    if (!reader->run || of_boot)
        begin_run(reader);
    reader->booted |= of_boot;
    reader->certain += reader->scanner.certain;
    note_damage(reader);
}

static const char *read_records(struct reader *reader)
{
    const size_t first = reader->runs->count;

    for (enum scanned scanned; (scanned = scanner_next(&reader->scanner)) != SCANNED_END;) {
        if (scanned == SCANNED_NOT_TEXT)
            return "it has a line of more than 16 MiB, so it is not a log";
        if (scanned == SCANNED_RECORD)
            take_record(reader, &reader->scanner.record);
        else
            take_damage(reader, scanned == SCANNED_DAMAGED_BOOT);
        if (reader->runs->count - first > LOG_MAX_RUNS + (reader->run != NULL))
            return "it has more than 1000 runs";
    }
    return ferror(reader->scanner.file) ? strerror(errno) : NULL;
}

const char *runs_read(logged_runs_t *runs, FILE *file, const char *name, enum log_depth depth)
{
    struct reader *reader = allocate(1, sizeof *reader);
    const size_t first = runs->count;
    char *shown = printable(name, strlen(name), ONE_LINE);

    reader->runs = runs;
    reader->depth = depth;
    scanner_start(&reader->scanner, file);
    const char *error = read_records(reader);
    finish_run(reader);
    if (runs->count == first) {
        begin_run(reader);
        reader->run->no_records = true;
        reader->run->problem = format_string("no record of a run was found; 'secondhand run --log FILE' keeps them");
        finish_run(reader);
    }
    for (size_t i = first; i < runs->count; i++)
        runs->item[i].name =
            runs->count - first == 1 ? format_string("%s", shown) : format_string("%s (run %zu)", shown, i - first + 1);
    scanner_finish(&reader->scanner);
    free(shown);
    free(reader);
    return error;
}
