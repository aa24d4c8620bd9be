/* A sweep for programs: CSV and JSON. */
#include <inttypes.h>
#include <jansson.h>

#include "tools/cli/csv.h"
#include "tools/cli/fail.h"
#include "tools/compare/sweep.h"

void print_csv(FILE *out, const struct sweep *sweep)
{
    fputs("policy,frames,faults,writes,refs,fault_rate,anomaly,name\n", out);
    for (size_t column = 0; column < sweep->policy_count; column++) {
        for (size_t row = 0; row < sweep->frame_count; row++) {
            const struct cell *cell = sweep_cell(sweep, column, row);
            fprintf(out, "%s,%u,%" PRIu64 ",%" PRIu64 ",", sweep_policy_name(sweep, column), sweep->frames[row],
                    cell->faults, cell->writes);
            if (sweep->refs)
                fprintf(out, "%" PRIu64 ",%.9f,", sweep->refs, (double)cell->faults / (double)sweep->refs);
            else
                fputs(",,", out);
            fprintf(out, "%d,", sweep_is_anomaly(sweep, column, row));
            put_csv_text(out, sweep->name);
            fputc('\n', out);
        }
    }
}

static void append(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) != 0)
        give_up("out of memory");
}

static void add_column(const struct sweep *sweep, size_t column, json_t *results, json_t *anomalies)
{
    const char *policy = sweep_policy_name(sweep, column);

    for (size_t row = 0; row < sweep->frame_count; row++) {
        const struct cell *cell = sweep_cell(sweep, column, row);
        const json_int_t frames = sweep->frames[row], faults = (json_int_t)cell->faults;
        if (cell->done)
            append(results, json_pack("{ss sI sI sI}", "policy", policy, "frames", frames, "faults", faults, "writes",
                                      (json_int_t)cell->writes));
        if (sweep_is_anomaly(sweep, column, row))
            append(anomalies,
                   json_pack("{ss s[II] s[II]}", "policy", policy, "frames", (json_int_t)sweep->frames[row - 1], frames,
                             "faults", (json_int_t)sweep_cell(sweep, column, row - 1)->faults, faults));
    }
}

static json_t *describe_goal(const struct sweep *sweep)
{
    json_t *frames = json_object();

    for (size_t column = 0; column < sweep->policy_count; column++)
        json_object_set_new(frames, sweep_policy_name(sweep, column),
                            sweep->enough[column] ? json_integer(sweep->enough[column]) : json_null());
    return json_pack("{sf sb so}", "fault_rate", sweep->fault_rate, "searched", sweep->searched, "frames", frames);
}

void print_json(FILE *out, const struct sweep *sweep)
{
    json_t *policies = json_array(), *frames = json_array(), *results = json_array(), *anomalies = json_array();

    for (size_t column = 0; column < sweep->policy_count; column++) {
        append(policies, json_string(sweep_policy_name(sweep, column)));
        add_column(sweep, column, results, anomalies);
    }
    for (size_t row = 0; row < sweep->frame_count; row++)
        append(frames, json_integer(sweep->frames[row]));
    json_t *object =
        json_pack("{ss ss ss sI sI sI so so so so so*}", "name", sweep->name, "method", method_names[sweep->method],
                  "options", sweep->options, "refs", (json_int_t)sweep->refs, "pages", (json_int_t)sweep->pages,
                  "checksum", (json_int_t)sweep->checksum, "policies", policies, "frames", frames, "results", results,
                  "anomalies", anomalies, "goal", sweep->fault_rate > 0 ? describe_goal(sweep) : NULL);
    if (!object)
        give_up("out of memory");
    json_dumpf(object, out, JSON_REAL_PRECISION(9));
    fputc('\n', out);
    json_decref(object);
}
