/* The report as JSON, as docs/report.md describes it. Series are columns, so that a long run stays small. */
#include <jansson.h>
#include <string.h>

#include "tools/report/report.h"

/* Jansson's integers are signed. */
static json_t *number(uint64_t value)
{
    return value <= INT64_MAX ? json_integer((json_int_t)value) : json_real((double)value);
}

static json_t *counters_object(const struct counters *counters)
{
    json_t *object = json_object();

    for (enum counter counter = 0; counter < COUNTERS; counter++)
        if (counters->present[counter])
            json_object_set_new(object, counter_table[counter].name, number(counters->value[counter]));
    return object;
}

static json_t *config_object(const struct logged_run *run)
{
    json_t *object = json_object();
    uint64_t value = 0;

    LIST_EACH (setting, run->config) {
        const bool numeric = log_field_number(&(struct log_field){"", setting->value, strlen(setting->value)}, &value);
        json_object_set_new(object, setting->name, numeric ? number(value) : json_string(setting->value));
    }
    return object;
}

static void append(json_t *columns, const char *name, json_t *value)
{
    if (!json_object_get(columns, name))
        json_object_set_new(columns, name, json_array());
    json_array_append_new(json_object_get(columns, name), value);
}

static json_t *samples_object(const struct logged_run *run)
{
    json_t *columns = json_object();

    LIST_EACH (sample, run->samples)
        append(columns, "tick", number(sample->tick));
    for (enum counter counter = 0; run->samples.count && counter < COUNTERS; counter++) {
        if (!run->samples.item[run->samples.count - 1].counters.present[counter])
            continue;
        json_t *column = json_array();
        LIST_EACH (sample, run->samples)
            json_array_append_new(column, number(sample->counters.value[counter]));
        json_object_set_new(columns, counter_table[counter].name, column);
    }
    return columns;
}

static json_t *tasks_array(const struct logged_run *run)
{
    json_t *tasks = json_array();

    LIST_EACH (task, run->tasks)
        json_array_append_new(tasks, json_pack("{so so ss so? so? ss? so s{}}", "id", number(task->id), "parent",
                                               number(task->parent), "name", task->name, "status",
                                               task->ended && !task->signal ? number(task->status) : NULL, "signal",
                                               task->signal ? number(task->signal) : NULL, "reason",
                                               task->signal ? task->reason : NULL, "counters",
                                               counters_object(&task->counters), "usage"));
    LIST_EACH (usage, run->usage) {
        const struct logged_task *task = run_task(run, usage->task);
        if (!task)
            continue;
        json_t *columns = json_object_get(json_array_get(tasks, (size_t)(task - run->tasks.item)), "usage");
        append(columns, "tick", number(run->samples.item[usage->sample].tick));
        append(columns, "resident", number(usage->resident));
        append(columns, "working_set", number(usage->working_set));
        append(columns, "quota", number(usage->quota));
        append(columns, "suspended", json_boolean(usage->suspended));
    }
    return tasks;
}

static const char *symbol_name(struct place place)
{
    return place.symbol ? place.symbol->name : NULL;
}

static const char *library_path(struct place place)
{
    return place.library ? place.library->path : NULL;
}

static json_t *spots_array(const hot_spots_t *spots, bool pages)
{
    json_t *array = json_array();

    LIST_EACH (spot, *spots)
        json_array_append_new(array,
                              json_pack("{so* ss? ss? so so so ss* ss*}", "address", pages ? number(spot->page) : NULL,
                                        "symbol", symbol_name(spot->data), "function", symbol_name(spot->code),
                                        "faults", number(spot->faults), "writes", number(spot->writes), "service_ns",
                                        number(spot->service_ns), "symbol_library", library_path(spot->data),
                                        "function_library", library_path(spot->code)));
    return array;
}

static json_t *programs_array(const profiles_t *profiles)
{
    json_t *array = json_array();

    LIST_EACH (profile, *profiles)
        json_array_append_new(array,
                              json_pack("{ss so so so so}", "name", profile->name, "faults",
                                        number(profile->faults.count), "pages", spots_array(&profile->pages, true),
                                        "symbols", spots_array(&profile->objects, false), "functions",
                                        spots_array(&profile->functions, false)));
    return array;
}

static json_t *run_object(const struct logged_run *run, const profiles_t *profiles)
{
    json_t *warnings = json_array(), *histogram = json_array();
    json_t *object = json_pack("{ss ss? ss? ss? ss?}", "log", run->name, "result", run->result, "problem", run->problem,
                               "version", run->version, "loader", run->loader);

    LIST_EACH (reason, run->warnings)
        json_array_append_new(warnings, json_string(*reason));
    LIST_EACH (bucket, run->histogram)
        json_array_append_new(histogram, json_pack("{so so so}", "from_ns", number(bucket->from_ns), "to_ns",
                                                   number(bucket->to_ns), "count", number(bucket->count)));
    json_object_set_new(object, "warnings", warnings);
    json_object_set_new(object, "config", config_object(run));
    json_object_set_new(object, "counters", counters_object(&run->counters));
    json_object_set_new(object, "tasks", tasks_array(run));
    json_object_set_new(object, "samples", samples_object(run));
    json_object_set_new(object, "service_times", histogram);
    json_object_set_new(object, "programs", programs_array(profiles));
    json_object_set_new(object, "output", json_string(run->output));
    json_object_set_new(object, "output_bytes", number(run->output_bytes));
    return object;
}

static void *allocate_for_jansson(size_t bytes)
{
    return reallocate(NULL, bytes, 1);
}

void report_write_json(const struct report *report, FILE *stream)
{
    json_set_alloc_funcs(allocate_for_jansson, free);
    json_t *runs = json_array(), *document = json_pack("{ss so}", "title", report->title, "runs", runs);

    for (size_t i = 0; i < report->runs.count; i++)
        json_array_append_new(runs, run_object(&report->runs.item[i], &report->profiles[i]));
    json_dumpf(document, stream, JSON_COMPACT);
    fputc('\n', stream);
    json_decref(document);
}
