/* Opens a trace, and streams its references in batches. */
#include "tools/trace/reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/options.h"
#include "tools/cli/fail.h"

static bool fail_with_problem(struct trace_reader *reader)
{
    reader->line = 0;
    return reader_fail(
        reader, "%s%s", reader->problem,
        reader->lines.decoder.binary ? "; for libCacheSim's records of 24 bytes, give --format oracle-general" : "");
}

static bool take_options(struct trace_reader *reader, const struct trace_source *source)
{
    reader->form = source->format ? FORM_PAGES : FORM_UNKNOWN;
    reader->named_form = source->format != NULL;
    while (reader->form < FORM_UNKNOWN && strcasecmp(source->format, forms[reader->form].name) != 0)
        reader->form++;
    reader->named_columns = source->columns != NULL;

    if (!source->path == !source->refs)
        return reader_refuse_option(reader, "give either a TRACE or --refs STRING");
    if (source->format && reader->form == FORM_UNKNOWN)
        return reader_refuse_option(reader, "--format cannot be '%.64s'; allowed: " TRACE_FORMATS, source->format);
    if (source->page_size && (!options_parse_size(source->page_size, &reader->page_size) || !reader->page_size))
        return reader_refuse_option(reader,
                                    "--page-size cannot be '%.64s'; allowed: 1 or more bytes, such as 100, 4K or 2M",
                                    source->page_size);
    if (source->page_size && source->format && reader->form >= FORM_JOINED)
        return reader_refuse_option(reader, "--page-size does not apply to --format %s, which has no addresses",
                                    forms[reader->form].name);
    if (source->columns && source->format && reader->form != FORM_CSV && reader->form != FORM_CSV_DECIMAL)
        return reader_refuse_option(reader, "--columns does not apply to --format %s; give one of the two",
                                    forms[reader->form].name);
    return true;
}

bool reader_holds_addresses(const struct trace_reader *reader)
{
    return forms[reader->form].hexadecimal || reader->table.place >= ROLE_ADDRESS || reader->page_size;
}

static void describe_columns(const struct table *table, struct text *about)
{
    if (table->header_line) {
        text_add(about, ", header on line ");
        text_add_number(about, table->header_line);
    }
    for (const struct used_column *used = table->used; used < table->used + table->used_count; used++) {
        const bool kind = used->role == ROLE_RW || used->role == ROLE_READ;
        text_add(about, ", ");
        text_add(about, kind ? "read/write" : used->role == ROLE_DECIMAL ? "address" : role_names[used->role]);
        text_add(about, " in column ");
        text_add_number(about, (uint64_t)used->column + 1);
    }
    if (!table_find(table, ROLE_RW) && !table_find(table, ROLE_READ))
        text_add(about, ", no read/write column");
}

static void describe_form(const struct trace_reader *reader, struct text *about)
{
    const struct notation *notation = &reader->items.notation;
    const bool string = reader->form <= FORM_ADDRESSES;

    text_add(about, reader->named_form || reader->named_columns ? ": read as " : ": detected ");
    if (reader->named_columns) {
        text_add(about, "a table");
        return;
    }
    text_add(about, forms[reader->form].description);
    text_add(about, " (--format ");
    text_add(about, forms[reader->form].name);
    text_add(about, ")");
    text_add(about, string && notation->kinds_below ? ", with R and W on the line below" : "");
    text_add(about, string && notation->kind_first ? ", with the kind before each page" : "");
}

static void describe(struct trace_reader *reader)
{
    struct text about = text_in(reader->about, sizeof reader->about);
    const char *const layers[] = {input_compression(reader->input), reader->lines.decoder.encoding};

    text_add(&about, reader->name);
    describe_form(reader, &about);
    for (size_t i = 0; i < 2; i++) {
        text_add(&about, layers[i] ? ", " : "");
        text_add(&about, layers[i] ? layers[i] : "");
    }
    if (reader->table.used_count)
        describe_columns(&reader->table, &about);
    if (reader_holds_addresses(reader)) {
        text_add(&about, reader->pages->hexadecimal ? ", hexadecimal" : ", decimal");
        text_add(&about, " addresses in pages of ");
        text_add_number(&about, reader->page_size ? reader->page_size : TRACE_PAGE_SIZE);
        text_add(&about, " bytes");
    }
}

static bool start_lines(struct trace_reader *reader, const char *columns)
{
    struct cursor *cursor = &reader->lines.cursor;

    if (!lines_start(&reader->lines, reader->input, reader->problem))
        return fail_with_problem(reader);
    reader->line = cursor->at < cursor->end ? cursor->number : 0;
    reader->items.scratch = reader->scratch;
    if (!detect_form(reader, columns))
        return false;
    reader->pages->hexadecimal = forms[reader->form].hexadecimal || reader->table.place == ROLE_ADDRESS;
    cursor->sees_frees = reader->form == FORM_PAGES && !reader->page_size && !reader->items.notation.kinds_below;
    return true;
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
    if (!reader->input)
        return fail_with_problem(reader);
    if (reader->form != FORM_ORACLE_GENERAL && !start_lines(reader, source->columns))
        return false;
    const struct notation *notation = &reader->items.notation;
    if (!source->refs || reader->form != FORM_PAGES || reader->page_size || notation->kind_first ||
        notation->kinds_below)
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
    const bool any_length = reader->form <= FORM_ADDRESSES || reader->form == FORM_JOINED;
    struct line line;
    struct span page;

    while (reader->count < BATCH_REFS || reader->unmarked) {
        if (reader->run.left && !continue_run(reader))
            return false;
        if (reader->run.left)
            return true;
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
    if (!(reader->form == FORM_ORACLE_GENERAL ? read_oracle_records : fill_batch)(reader))
        return false;
    if (reader->unmarked)
        return reader_fail(reader, "expected a row of R and W below this line, as below the others");
    *refs = reader->batch;
    *count = reader->count;
    if (reader->count)
        return true;
    reader->line = 0;
    if (!reader->total)
        return reader_fail(reader, "the trace is empty; expected at least one reference");
    if (reader->form == FORM_PIN && !reader->lines.cursor.saw_eof)
        warning("%s lacks the #eof with which Pin ends a trace, so it may be cut short", reader->name);
    if (reader_holds_addresses(reader) && reader->pages->count == 1 && reader->total > 1)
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
