/* Fuzzes the reader of saved logs, and both reports on whatever it finds. */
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

    for (size_t i = 0; i < report->runs.count; i++)
        report->profiles[i] = profiles_make(&report->runs.item[i], &search);
    char *html = written(report_write_html, report), *text = written(report_write_json, report);
    json_t *json = json_loads(text, 0, NULL);
    assert(!strstr(html, "<script") && json_array_size(json_object_get(json, "runs")) == report->runs.count);
    json_decref(json);
    free(html);
    free(text);
    for (size_t i = 0; i < report->runs.count; i++)
        profiles_free(&report->profiles[i]);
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
    return 0;
}
