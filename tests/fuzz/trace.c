/*
 * Fuzzes the trace reader. The last byte picks the options, and a first line that starts with @ is the list for
 * --columns. Plain text without one must read the same in lower case, which also sets the quick path for `ADDRESS R`
 * lines against the general one.
 */
#include <assert.h>
#include <ctype.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tools/trace/text_file.h"
#include "tools/trace/trace.h"

enum { MOST_REFS = 100000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void assert_utf8(const char *text)
{
    json_t *string = json_string(text);

    assert(string);
    json_decref(string);
}

static void check_pages(struct trace *trace)
{
    char label[TRACE_LABEL_BYTES];

    for (uint32_t i = 0; i < trace->count; i++)
        assert(reference_page(trace->refs[i]) < trace->page_count);
    trace_page_label(trace->pages, trace->page_count - 1, label);
    assert_utf8(label);
    assert(trace_page_named(trace, label, strlen(label)) < trace_page_count(trace->pages));
}

static bool load(struct trace *trace, const uint8_t *bytes, size_t size, uint8_t choice, const char *columns)
{
    static const char *const formats[32] = {"pages",  "addresses",   "page-rw", "rw",
                                            "lackey", "dinero",      "pin",     "load-store",
                                            "csv",    "csv-decimal", "joined",  "oracle-general"};
    static const char *const page_sizes[8] = {[6] = "1", [7] = "100"};
    const int file = memfd_create("trace", 0);
    char path[32], error[TRACE_ERROR_BYTES] = "";
    const struct trace_source source = {
        .path = path, .format = formats[(choice + 16) % 32], .page_size = page_sizes[choice / 32], .columns = columns};

    if (write(file, bytes, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    const bool loaded = trace_load(trace, &source, MOST_REFS, error) && trace_find_next_uses(trace, error);
    char *text = loaded || choice ? NULL : text_file_read(path, error);
    close(file);
    assert(loaded ? trace->count > 0 : *error != '\0');
    assert_utf8(text ? text : columns ? "" : error);
    free(text);
    if (loaded)
        check_pages(trace);
    return loaded;
}

static void check_lower_case(const struct trace *trace, const uint8_t *bytes, size_t size, uint8_t choice)
{
    uint8_t *lowered = malloc(size + 1);
    bool plain = !strstr(trace->about, "bzip2") && !strstr(trace->about, "binary");
    struct trace again;

    for (size_t i = 0; i < size; i++) {
        plain &= isprint(bytes[i]) || isspace(bytes[i]);
        lowered[i] = (uint8_t)tolower(bytes[i]);
    }
    if (plain) {
        if (!load(&again, lowered, size, choice, NULL) || again.count != trace->count ||
            memcmp(again.refs, trace->refs, trace->count * sizeof *trace->refs) != 0)
            abort();
        trace_free(&again);
    }
    free(lowered);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *end_of_list = size && *data == '@' ? memchr(data, '\n', size - 1) : NULL;
    char *columns = end_of_list ? strndup((const char *)data + 1, (size_t)(end_of_list - data) - 1) : NULL;
    const size_t start = end_of_list ? (size_t)(end_of_list - data) + 1 : 0;
    struct trace trace;

    if (size && load(&trace, data + start, size - 1 - start, data[size - 1], columns)) {
        if (!columns)
            check_lower_case(&trace, data, size - 1, data[size - 1]);
        trace_free(&trace);
    }
    free(columns);
    return 0;
}
