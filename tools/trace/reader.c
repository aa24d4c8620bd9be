/* Opens a trace, streams its references in batches, and words its errors. */
#include "tools/trace/reader.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/options.h"
#include "tools/cli/fail.h"

enum { QUOTED_CHARACTERS = 40 };

bool reader_fail(struct trace_reader *reader, const char *format, ...)
{
    const int length = reader->line
                           ? snprintf(reader->error, TRACE_ERROR_BYTES, "%s:%" PRIu64 ": ", reader->name, reader->line)
                           : snprintf(reader->error, TRACE_ERROR_BYTES, "%s: ", reader->name);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reader->error + length, TRACE_ERROR_BYTES - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

bool reader_expected(struct trace_reader *reader, const char *expected, struct span found)
{
    char quoted[4 * QUOTED_CHARACTERS + 1] = "", *end = quoted;

    for (size_t i = 0; i < span_length(found) && i < QUOTED_CHARACTERS; i++) {
        const unsigned char byte = (unsigned char)found.at[i];
        end += sprintf(end, byte >= ' ' && byte <= '~' ? "%c" : "\\x%02x", byte);
    }
    const char *opening = *quoted ? "'" : "nothing";
    const char *closing = span_length(found) > QUOTED_CHARACTERS ? "...'" : *quoted ? "'" : "";
    if (reader->form == FORM_UNKNOWN)
        return reader_fail(reader, "expected %s, but found %s%s%s", expected, opening, quoted, closing);
    return reader_fail(reader, "expected %s, but found %s%s%s (read as --format %s)", expected, opening, quoted,
                       closing, forms[reader->form].name);
}

static bool fail_with_problem(struct trace_reader *reader)
{
    reader->line = 0;
    return reader_fail(reader, "%s", reader->problem);
}

static bool take_options(struct trace_reader *reader, const struct trace_source *source)
{
    reader->form = source->format ? FORM_PAGES : FORM_UNKNOWN;
    reader->named_form = source->format != NULL;
    while (reader->form < FORM_UNKNOWN && strcasecmp(source->format, forms[reader->form].name) != 0)
        reader->form++;

    if (!source->path == !source->refs)
        snprintf(reader->error, TRACE_ERROR_BYTES, "give either a TRACE or --refs STRING");
    else if (source->format && reader->form == FORM_UNKNOWN)
        snprintf(reader->error, TRACE_ERROR_BYTES, "--format cannot be '%.64s'; allowed: " TRACE_FORMATS,
                 source->format);
    else if (source->page_size && (!options_parse_size(source->page_size, &reader->page_size) || !reader->page_size))
        snprintf(reader->error, TRACE_ERROR_BYTES,
                 "--page-size cannot be '%.64s'; allowed: 1 or more bytes, such as 100, 4K or 2M", source->page_size);
    else
        return true;
    return false;
}

static bool holds_addresses(const struct trace_reader *reader)
{
    return forms[reader->form].hexadecimal || reader->csv.addresses || reader->page_size;
}

static void describe_columns(const struct csv_layout *csv, struct text *about)
{
    text_add(about, ", header on line ");
    text_add_number(about, csv->header_line);
    text_add(about, csv->addresses ? ", address in column " : ", page in column ");
    text_add_number(about, (uint64_t)csv->place + 1);
    text_add(about, csv->kind == NO_COLUMN ? ", no read/write column" : ", read/write in column ");
    if (csv->kind != NO_COLUMN)
        text_add_number(about, (uint64_t)csv->kind + 1);
}

static void describe(struct trace_reader *reader)
{
    struct text about = text_in(reader->about, sizeof reader->about);
    const char *const layers[] = {input_compression(reader->input), reader->lines.decoder.encoding};

    text_add(&about, reader->name);
    text_add(&about, reader->named_form ? ": read as " : ": detected ");
    text_add(&about, forms[reader->form].description);
    text_add(&about, " (--format ");
    text_add(&about, forms[reader->form].name);
    text_add(&about, ")");
    for (size_t i = 0; i < 2; i++) {
        text_add(&about, layers[i] ? ", " : "");
        text_add(&about, layers[i] ? layers[i] : "");
    }
    if (reader->csv.header_line)
        describe_columns(&reader->csv, &about);
    if (holds_addresses(reader)) {
        text_add(&about, reader->pages->hexadecimal ? ", hexadecimal" : ", decimal");
        text_add(&about, " addresses in pages of ");
        text_add_number(&about, reader->page_size ? reader->page_size : TRACE_PAGE_SIZE);
        text_add(&about, " bytes");
    }
}

static bool start(struct trace_reader *reader, const struct trace_source *source)
{
    const char *name = source->refs ? "--refs" : strcmp(source->path, "-") == 0 ? "standard input" : source->path;
    const size_t excess = strlen(name) < NAME_BYTES ? 0 : strlen(name) - (NAME_BYTES - sizeof "...");

    snprintf(reader->name, NAME_BYTES, "%s%s", excess ? "..." : "", name + excess);
    reader->pages = pages_create(source->for_replay ? MAX_REPLAY_PAGES : trace_page_limit());
    if (!reader->pages)
        return reader_fail(reader, "out of memory");
    reader->input =
        source->refs ? input_of_string(source->refs, reader->problem) : input_open(source->path, reader->problem);
    if (!reader->input || !lines_start(&reader->lines, reader->input, reader->problem))
        return fail_with_problem(reader);
    reader->line = reader->lines.cursor.at < reader->lines.cursor.end ? reader->lines.cursor.number : 0;
    if (!detect_form(reader))
        return false;
    reader->pages->hexadecimal = forms[reader->form].hexadecimal || (reader->form == FORM_CSV && reader->csv.addresses);
    reader->lines.cursor.sees_frees = reader->form == FORM_PAGES && !reader->page_size;
    describe(reader);
    return true;
}

struct trace_reader *trace_open(const struct trace_source *source, char error[TRACE_ERROR_BYTES])
{
    struct trace_reader *reader = calloc(1, sizeof *reader);

    if (!reader) {
        snprintf(error, TRACE_ERROR_BYTES, "out of memory");
        return NULL;
    }
    reader->error = error;
    if (take_options(reader, source) && start(reader, source))
        return reader;
    trace_close(reader);
    return NULL;
}

void trace_close(struct trace_reader *reader)
{
    decoder_stop(&reader->lines.decoder);
    input_close(reader->input);
    pages_destroy(reader->pages);
    free(reader);
}

static bool fill_batch(struct trace_reader *reader)
{
    const bool plain = reader->form == FORM_RW && !reader->kind_first && reader->width == 2;
    const bool any_length = reader->form == FORM_PAGES || reader->form == FORM_ADDRESSES;
    struct line line;
    struct span page;

    while (reader->count < BATCH_REFS) {
        if (plain && !reader->lines.cursor.in_comment && !read_plain_rw_lines(reader))
            return false;
        if (!lines_next(&reader->lines, &line))
            return !reader->lines.failed || fail_with_problem(reader);
        reader->line = line.number;
        if (!any_length && (line.partial || span_length(line.text) > MAX_LINE_BYTES))
            return reader_fail(reader, "the line is longer than %d bytes, which is the limit", MAX_LINE_BYTES);
        if (reader->lines.cursor.sees_frees && is_free_line(line.text, &page)) {
            if (!add_page(reader, page, false))
                return false;
            reader->batch[reader->count - 1] |= REFERENCE_FREE;
        } else if (!forms[reader->form].read_line(reader, line.text)) {
            return false;
        }
    }
    return true;
}

bool trace_read(struct trace_reader *reader, const reference_t **refs, size_t *count, char error[TRACE_ERROR_BYTES])
{
    reader->error = error;
    reader->total += reader->count;
    reader->count = 0;
    if (!fill_batch(reader))
        return false;
    *refs = reader->batch;
    *count = reader->count;
    if (reader->count)
        return true;
    reader->line = 0;
    if (!reader->total)
        return reader_fail(reader, "the trace is empty; expected at least one reference");
    if (reader->form == FORM_PIN && !reader->lines.cursor.saw_eof)
        warning("%s lacks the #eof with which Pin ends a trace, so it may be cut short", reader->name);
    if (holds_addresses(reader) && reader->pages->count == 1 && reader->total > 1)
        warning("all the addresses of %s lie in one page; see --format and --page-size", reader->name);
    return true;
}

const struct trace_pages *trace_pages(const struct trace_reader *reader)
{
    return reader->pages;
}

const char *trace_about(const struct trace_reader *reader)
{
    return reader->about;
}
