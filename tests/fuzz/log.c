/* Fuzzes the reader of saved logs, and both reports on whatever it finds. Nothing before a whole run may spoil it. */
#include <assert.h>
#include <jansson.h>
#include <string.h>

#include "tools/report/report.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char *written(void (*write)(const struct report *, FILE *), const struct report *report)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);

    write(report, stream);
    fclose(stream);
    assert(strlen(text) == length);
    return text;
}

static void draw(struct report *report)
{
    struct elf_search search = {0};

    for (size_t i = 0; i < report->runs.count; i++) {
        run_libraries_load(&report->libraries[i], &report->runs.item[i], &search);
        report->profiles[i] = profiles_make(&report->libraries[i], &search);
    }
    char *html = written(report_write_html, report), *text = written(report_write_json, report);
    json_t *json = json_loads(text, 0, NULL);
    assert(!strstr(html, "<script") && json_array_size(json_object_get(json, "runs")) == report->runs.count);
    json_decref(json);
    free(html);
    free(text);
    for (size_t i = 0; i < report->runs.count; i++) {
        profiles_free(&report->profiles[i]);
        run_libraries_free(&report->libraries[i]);
    }
    search_free(&search);
}

static void check_next_run(const uint8_t *data, size_t size)
{
    static const char run[] = "\nboot version=1 log=1 loader=\"qemu\"\nstats pgfault=7\nend result=ok\n";
    char *joined = malloc(1 + size + sizeof run);
    logged_runs_t runs = {0};

    *joined = '\n'; /* in place of a byte-order mark */
    memcpy(mempcpy(joined + 1, data, size), run, sizeof run);
    FILE *file = fmemopen(joined, size + sizeof run, "r");
    if (!runs_read(&runs, file, "log", LOG_TOTALS))
        assert(!runs.item[runs.count - 1].problem && runs.item[runs.count - 1].counters.value[COUNT_pgfault] == 7);
    fclose(file);
    runs_free(&runs);
    free(joined);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct report report = {.title = "fuzz"};

    if (size == 0)
        return 0;
    FILE *file = fmemopen((void *)data, size, "r");
    runs_read(&report.runs, file, "log", LOG_DETAILS);
    fclose(file);
    LIST_EACH (run, report.runs)
        assert(run->problem || (run->has_stats && run->result));
    if (report.runs.count <= REPORT_MAX_RUNS)
        draw(&report);
    runs_free(&report.runs);
    check_next_run(data, size);
    return 0;
}
