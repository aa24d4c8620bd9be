/* Puts a sweep together from the JSON of its parts. Each part names the whole grid, so a lost one shows. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/cli/printable.h"
#include "tools/compare/sweep.h"
#include "tools/trace/text_file.h"

struct merge {
    struct sweep *sweep;
    json_t *results; /* of all the parts */
    const char *file;
    size_t number; /* of the object being read, within the file */
};

static _Noreturn void refuse(const struct merge *merge, const char *detail)
{
    fail("%s, object %zu: expected the JSON of compare --part or --json (%s)", merge->file, merge->number, detail);
}

static uint32_t policy_of(const struct merge *merge, const json_t *name)
{
    const int policy = json_is_string(name) ? find_policy(json_string_value(name)) : -1;

    if (policy < 0)
        refuse(merge, "a policy is unknown");
    return (uint32_t)policy;
}

static uint64_t count_of(const struct merge *merge, const json_t *number, uint64_t least, uint64_t most)
{
    const json_int_t value = json_integer_value(number);

    if (!json_is_integer(number) || value < (json_int_t)least || (uint64_t)value > most)
        refuse(merge, "a count is missing or out of range");
    return (uint64_t)value;
}

static uint32_t frames_of(const struct merge *merge, const json_t *number)
{
    return (uint32_t)count_of(merge, number, 1, option_table[OPTION_frames].maximum);
}

static char *text_of(const struct merge *merge, const json_t *part, const char *key)
{
    const char *text = json_string_value(json_object_get(part, key));

    if (!text)
        refuse(merge, "a name is missing");
    return printable(text, strlen(text), ONE_LINE);
}

static enum method method_of(const struct merge *merge, const json_t *part)
{
    const char *name = json_string_value(json_object_get(part, "method"));

    for (enum method method = 0; name && method < METHODS; method++)
        if (strcmp(name, method_names[method]) == 0)
            return method;
    refuse(merge, "the method is unknown");
}

/* A trace is known by its checksum, since its path may differ between machines. */
static void take_subject(const struct merge *merge, const json_t *part)
{
    struct sweep *sweep = merge->sweep;
    const enum method method = method_of(merge, part);
    const uint64_t refs = count_of(merge, json_object_get(part, "refs"), 0, UINT32_MAX);
    const uint32_t checksum = (uint32_t)count_of(merge, json_object_get(part, "checksum"), 0, UINT32_MAX);
    char *name = text_of(merge, part, "name"), *options = text_of(merge, part, "options");

    if (!sweep->name) {
        *sweep = (struct sweep){.name = name, .options = options, .method = method, .refs = refs, .checksum = checksum};
        sweep->pages = (uint32_t)count_of(merge, json_object_get(part, "pages"), 0, refs);
        return;
    }
    if (method != sweep->method || refs != sweep->refs || checksum != sweep->checksum ||
        (!refs && strcmp(name, sweep->name) != 0))
        fail("%s, object %zu: this is from another trace or program than the results before it", merge->file,
             merge->number);
    if (strcmp(options, sweep->options) != 0)
        fail("%s, object %zu: this has the options '%s', and the results before it '%s'", merge->file, merge->number,
             options, sweep->options);
    free(name);
    free(options);
}

static void take_part(const struct merge *merge, const json_t *part)
{
    json_t *policies = json_object_get(part, "policies"), *frames = json_object_get(part, "frames");
    json_t *results = json_object_get(part, "results"), *item;
    size_t i;

    if (!json_array_size(policies) || !json_array_size(frames) || !json_is_array(results))
        refuse(merge, "policies, frames or results are missing");
    take_subject(merge, part);
    json_array_foreach (policies, i, item)
        sweep_add_policy(merge->sweep, policy_of(merge, item));
    json_array_foreach (frames, i, item)
        sweep_add_frames(merge->sweep, frames_of(merge, item));
    json_array_foreach (results, i, item) {
        sweep_add_policy(merge->sweep, policy_of(merge, json_object_get(item, "policy")));
        sweep_add_frames(merge->sweep, frames_of(merge, json_object_get(item, "frames")));
        count_of(merge, json_object_get(item, "faults"), 1, INT64_MAX);
        count_of(merge, json_object_get(item, "writes"), 0, INT64_MAX);
    }
    if (json_array_extend(merge->results, results) != 0)
        give_up("out of memory");
}

/* Between objects lie blanks, and the byte-order marks of files that were joined. */
static size_t gap_at(const char *text)
{
    return strspn(text, " \t\r\n\x1a\xef\xbb\xbf");
}

static void read_file(struct merge *merge, const char *path)
{
    char problem[PROBLEM_BYTES], *text = text_file_read(path, problem);
    json_error_t error;

    merge->file = strcmp(path, "-") == 0 ? "standard input" : path;
    if (!text)
        fail("cannot read %s: %s (expected the JSON of compare --part or --json)", merge->file, problem);
    const char *at = text + gap_at(text), *const end = text + strlen(text);
    for (merge->number = 1; at < end; merge->number++) {
        json_t *part = json_loadb(at, (size_t)(end - at), JSON_DISABLE_EOF_CHECK, &error);
        if (!part)
            refuse(merge, error.text);
        take_part(merge, part);
        json_decref(part);
        at += error.position;
        at += gap_at(at);
    }
    free(text);
}

static void place_result(const struct merge *merge, const json_t *result)
{
    const struct sweep *sweep = merge->sweep;
    const uint32_t policy = policy_of(merge, json_object_get(result, "policy"));
    const uint32_t frames = frames_of(merge, json_object_get(result, "frames"));
    const struct cell new = {true, (uint64_t)json_integer_value(json_object_get(result, "faults")),
                             (uint64_t)json_integer_value(json_object_get(result, "writes"))};
    size_t column = 0, row = 0;

    while (sweep->policies[column] != policy)
        column++;
    while (sweep->frames[row] != frames)
        row++;
    struct cell *cell = sweep_cell(sweep, column, row);
    if (cell->done && (cell->faults != new.faults || cell->writes != new.writes))
        fail("two results for %s in %u frames disagree", mm_policies[policy]->name, frames);
    *cell = new;
}

static void refuse_holes(const struct sweep *sweep)
{
    const size_t cells = sweep->policy_count * sweep->frame_count;
    size_t missing = 0, first = 0;

    for (size_t i = cells; i-- > 0;) {
        missing += !sweep->cells[i].done;
        first = sweep->cells[i].done ? first : i;
    }
    if (missing)
        fail("%zu of %zu results are missing; the first is %s in %u frames (--part %zu/%zu)", missing, cells,
             sweep_policy_name(sweep, first % sweep->policy_count), sweep->frames[first / sweep->policy_count],
             first + 1, cells);
}

void merge_files(struct sweep *sweep, const struct words *paths)
{
    struct merge merge = {.sweep = sweep, .results = json_array()};
    json_t *result;
    size_t i;

    for (i = 0; i < paths->count; i++)
        read_file(&merge, paths->word[i]);
    if (!sweep->name)
        fail("there are no results to merge");
    sweep_make_cells(sweep);
    json_array_foreach (merge.results, i, result)
        place_result(&merge, result);
    json_decref(merge.results);
    refuse_holes(sweep);
}
