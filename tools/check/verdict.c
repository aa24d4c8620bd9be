/* Shows verdicts. In JUnit XML a run is a test suite and a verdict is a test case. */
#include "tools/check/verdict.h"

#include "tools/cli/terminal.h"
#include "tools/saved/printable.h"

size_t verdicts_failed(const verdicts_t *verdicts)
{
    size_t failed = 0;

    LIST_EACH (verdict, *verdicts)
        failed += !verdict->passed;
    return failed;
}

void verdicts_print(const verdicts_t *verdicts, bool only_failures)
{
    const size_t failed = verdicts_failed(verdicts);
    const struct saved_run *heading = NULL;

    LIST_EACH (verdict, *verdicts) {
        if (only_failures && verdict->passed)
            continue;
        if (verdict->run != heading)
            printf("%s:\n", (heading = verdict->run)->name);
        printf("  %s%-4s%s  %s: %s\n", terminal_style(stdout, verdict->passed ? STYLE_GREEN : STYLE_RED),
               verdict->passed ? "ok" : "FAIL", terminal_style(stdout, STYLE_PLAIN), verdict->name, verdict->detail);
    }
    if (failed || !only_failures)
        printf("%zu passed, %zu failed\n", verdicts->count - failed, failed);
}

static void put_attribute(FILE *stream, const char *name, const char *value)
{
    fprintf(stream, " %s=\"", name);
    put_markup(stream, value);
    fputc('"', stream);
}

static void write_case(FILE *stream, const struct verdict *verdict)
{
    fputs("    <testcase", stream);
    put_attribute(stream, "classname", verdict->run->name);
    put_attribute(stream, "name", verdict->name);
    fputs(" time=\"0\">", stream);
    if (verdict->passed) {
        fputs("<system-out>", stream);
    } else {
        fputs("<failure type=\"check\"", stream);
        put_attribute(stream, "message", verdict->detail);
        fputc('>', stream);
    }
    put_markup(stream, verdict->detail);
    fprintf(stream, "</%s></testcase>\n", verdict->passed ? "system-out" : "failure");
}

static void write_suite(FILE *stream, const verdicts_t *suite)
{
    fputs("  <testsuite", stream);
    put_attribute(stream, "name", suite->item->run->name);
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"0\" time=\"0\">\n", suite->count,
            verdicts_failed(suite));
    LIST_EACH (verdict, *suite)
        write_case(stream, verdict);
    fputs("  </testsuite>\n", stream);
}

void verdicts_write_junit(const verdicts_t *verdicts, FILE *stream)
{
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<testsuites name=\"secondhand check\" tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n",
            verdicts->count, verdicts_failed(verdicts));
    for (size_t first = 0, end = 0; first < verdicts->count; first = end) {
        while (end < verdicts->count && verdicts->item[end].run == verdicts->item[first].run)
            end++;
        write_suite(stream, &(verdicts_t){verdicts->item + first, end - first});
    }
    fputs("</testsuites>\n", stream);
}

void verdicts_free(verdicts_t *verdicts)
{
    LIST_EACH (verdict, *verdicts) {
        free(verdict->name);
        free(verdict->detail);
    }
    free(verdicts->item);
}
