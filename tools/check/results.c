/* Shows the results of the checks. In JUnit XML a run is a test suite and a result is a test case. */
#include "tools/check/results.h"

#include "tools/cli/printable.h"
#include "tools/cli/terminal.h"

size_t results_failed(const check_results_t *results)
{
    size_t failed = 0;

    LIST_EACH (result, *results)
        failed += !result->passed;
    return failed;
}

void results_print(const check_results_t *results, bool only_failures)
{
    const size_t failed = results_failed(results);
    const struct logged_run *heading = NULL;

    LIST_EACH (result, *results) {
        if (only_failures && result->passed)
            continue;
        if (result->run != heading)
            printf("%s:\n", (heading = result->run)->name);
        printf("  %s%-4s%s  %s: %s\n", terminal_style(stdout, result->passed ? STYLE_GREEN : STYLE_RED),
               result->passed ? "ok" : "FAIL", terminal_style(stdout, STYLE_PLAIN), result->name, result->detail);
    }
    if (failed || !only_failures)
        printf("%zu passed, %zu failed\n", results->count - failed, failed);
}

static void put_attribute(FILE *stream, const char *name, const char *value)
{
    fprintf(stream, " %s=\"", name);
    put_markup(stream, value);
    fputc('"', stream);
}

static void write_case(FILE *stream, const struct check_result *result)
{
    fputs("    <testcase", stream);
    put_attribute(stream, "classname", result->run->name);
    put_attribute(stream, "name", result->name);
    fputs(" time=\"0\">", stream);
    if (result->passed) {
        fputs("<system-out>", stream);
    } else {
        fputs("<failure type=\"check\"", stream);
        put_attribute(stream, "message", result->detail);
        fputc('>', stream);
    }
    put_markup(stream, result->detail);
    fprintf(stream, "</%s></testcase>\n", result->passed ? "system-out" : "failure");
}

static void write_suite(FILE *stream, const check_results_t *suite)
{
    fputs("  <testsuite", stream);
    put_attribute(stream, "name", suite->item->run->name);
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"0\" time=\"0\">\n", suite->count,
            results_failed(suite));
    LIST_EACH (result, *suite)
        write_case(stream, result);
    fputs("  </testsuite>\n", stream);
}

void results_write_junit(const check_results_t *results, FILE *stream)
{
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<testsuites name=\"secondhand check\" tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n",
            results->count, results_failed(results));
    for (size_t first = 0, end = 0; first < results->count; first = end) {
        while (end < results->count && results->item[end].run == results->item[first].run)
            end++;
        write_suite(stream, &(check_results_t){results->item + first, end - first});
    }
    fputs("</testsuites>\n", stream);
}

void results_free(check_results_t *results)
{
    LIST_EACH (result, *results) {
        free(result->name);
        free(result->detail);
    }
    free(results->item);
}
