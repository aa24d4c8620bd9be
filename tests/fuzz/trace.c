/*
 * Fuzzes the trace reader. The last byte picks the options. Plain text must read the same in lower
 * case, which also sets the quick path for `ADDRESS R` lines against the general one.
 */
#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tools/trace/trace.h"

enum { MOST_REFS = 100000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool load(struct trace *trace, const uint8_t *bytes, size_t size, uint8_t choice)
{
    static const char *const formats[32] = {"pages",  "addresses", "page-rw",    "rw",  "lackey",
                                            "dinero", "pin",       "load-store", "csv", "csv-decimal"};
    static const char *const page_sizes[8] = {[6] = "1", [7] = "100"};
    const int file = memfd_create("trace", 0);
    char path[32], error[TRACE_ERROR_BYTES] = "";
    const struct trace_source source = {path, NULL, formats[(choice + 16) % 32], page_sizes[choice / 32]};

    if (write(file, bytes, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    const bool loaded = trace_load(trace, &source, MOST_REFS, error) && trace_find_next_uses(trace, error);
    close(file);
    assert(loaded ? trace->count > 0 : *error != '\0');
    for (uint32_t i = 0; i < trace->count; i++)
        assert(reference_page(trace->refs[i]) < trace->page_count);
    return loaded;
}

static void check_lower_case(const struct trace *trace, const uint8_t *bytes, size_t size, uint8_t choice)
{
    uint8_t *lowered = malloc(size + 1);
    bool plain = !strstr(trace->about, "bzip2");
    struct trace again;

    for (size_t i = 0; i < size; i++) {
        plain &= isprint(bytes[i]) || isspace(bytes[i]);
        lowered[i] = (uint8_t)tolower(bytes[i]);
    }
    if (plain) {
        if (!load(&again, lowered, size, choice) || again.count != trace->count ||
            memcmp(again.refs, trace->refs, trace->count * sizeof *trace->refs) != 0)
            abort();
        trace_free(&again);
    }
    free(lowered);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct trace trace;

    if (size && load(&trace, data, size - 1, data[size - 1])) {
        check_lower_case(&trace, data, size - 1, data[size - 1]);
        trace_free(&trace);
    }
    return 0;
}
