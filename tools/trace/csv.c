/* CSV: finds the header, picks the columns by their names, and reads the rows. */
#include <ctype.h>
#include <string.h>

#include "tools/trace/reader.h"

enum { MAX_TITLE_LINES = 50, COLUMN_NAME_BYTES = 32 };

/* Names are compared in lower case, without punctuation, blanks or a unit in brackets. */
#define PAGE_NAMES                                                                                                     \
    "page pages pagenumber pagenum pageno pagenr pageid pageref pagereference pagereferences virtualpage "             \
    "virtualpagenumber vpage vpn"
#define WEAK_PAGE_NAMES "reference references ref refs referencestring block blocknumber"
#define ADDRESS_NAMES                                                                                                  \
    "address addresses addr vaddr va virtualaddress virtualaddr logicaladdress memoryaddress memaddress memaddr "      \
    "dataaddress hexaddress addresshex"
#define KIND_NAMES "rw readwrite op operation kind type access accesstype accesskind mode action"
#define IS_WRITE_NAMES "write iswrite written w isstore dirty modified"
#define IS_READ_NAMES "read isread"

/* ---- Cells ---- */

struct cells {
    struct span rest;
    char delimiter;
    bool done, unclosed;
};

static bool is_padding(const struct cells *cells, char character)
{
    return character == ' ' || (character == '\t' && cells->delimiter != '\t');
}

static struct span trim(const struct cells *cells, struct span span)
{
    while (span.at < span.end && is_padding(cells, *span.at))
        span.at++;
    while (span.at < span.end && is_padding(cells, span.end[-1]))
        span.end--;
    return span;
}

/* The quote that closes a cell. Two quotes in a row stand for one. */
static const char *closing_quote(const char *at, const char *end)
{
    while ((at = memchr(at, '"', (size_t)(end - at))) && at + 1 < end && at[1] == '"')
        at += 2;
    return at;
}

static bool next_cell(struct cells *cells, struct span *cell)
{
    const struct span rest = trim(cells, cells->rest);
    const char *at = rest.at;

    if (cells->done)
        return false;
    if (at < rest.end && *at == '"') {
        at = closing_quote(at + 1, rest.end);
        cells->unclosed = !at;
        at = at ? at : rest.end;
    }
    while (at < rest.end && *at != cells->delimiter && !(cells->delimiter == ' ' && *at == '\t'))
        at++;
    *cell = trim(cells, (struct span){rest.at, at});
    if (span_length(*cell) >= 2 && *cell->at == '"' && cell->end[-1] == '"')
        *cell = trim(cells, (struct span){cell->at + 1, cell->end - 1});
    cells->done = at == rest.end;
    cells->rest.at = cells->done ? at : at + 1;
    return true;
}

static struct span cell_at(struct span text, char delimiter, int column)
{
    struct cells cells = {.rest = text, .delimiter = delimiter};
    struct span cell;

    while (next_cell(&cells, &cell))
        if (column-- == 0)
            return cell;
    return (struct span){text.end, text.end};
}

/* Data frames write whole numbers as 7.0. Three zeros could be a thousands separator, and stay. */
static void drop_zero_fraction(struct span *cell)
{
    const char *point = memchr(cell->at, '.', span_length(*cell));

    if (point && span_among((struct span){point, cell->end}, ".0 .00"))
        cell->end = point;
}

/* ---- The header ---- */

static bool is_named(struct span cell, const char *names)
{
    char name[COLUMN_NAME_BYTES];
    size_t length = 0;

    for (const char *at = cell.at; at < cell.end && *at != '(' && *at != '[' && length < sizeof name; at++)
        if (isalnum((unsigned char)*at))
            name[length++] = *at;
    return span_among((struct span){name, name + length}, names);
}

/* The first column from `from` on that has one of the names. */
static int find_column(struct span header, char delimiter, int from, const char *names)
{
    struct cells cells = {.rest = header, .delimiter = delimiter};
    struct span cell;

    for (int column = 0; next_cell(&cells, &cell); column++)
        if (column >= from && is_named(cell, names))
            return column;
    return NO_COLUMN;
}

static int count_columns(struct span text, char delimiter)
{
    struct cells cells = {.rest = text, .delimiter = delimiter};
    int count = 0;

    for (struct span cell; next_cell(&cells, &cell);)
        count++;
    return count;
}

static bool is_page_or_address(struct span cell)
{
    drop_zero_fraction(&cell);
    return span_length(cell) && !memchr(cell.at, ' ', span_length(cell)) && looks_like_references(cell);
}

/*
 * Whether `header` names a column of places. A title may do that too, so a `strict` search also wants a
 * place below it in `row`. Blanks separate columns only in that case: "Page references, run 2" is a title.
 */
static bool try_header(struct trace_reader *reader, struct span header, struct span row, bool strict)
{
    const char *const by_size[] = {ADDRESS_NAMES, PAGE_NAMES, WEAK_PAGE_NAMES};
    const char *const by_page[] = {PAGE_NAMES, ADDRESS_NAMES, WEAK_PAGE_NAMES};
    const char *const *names = reader->page_size || reader->form == FORM_CSV_DECIMAL ? by_size : by_page;
    struct csv_layout best = {0};

    for (const char *delimiter = strict ? ",;\t| " : ",;\t|"; *delimiter; delimiter++) {
        const int columns = count_columns(header, *delimiter);
        if (*delimiter == ' ' && (best.columns || columns != count_columns(row, ' ')))
            break;
        for (size_t i = 0; i < 3 && columns > best.columns; i++) {
            const int place = find_column(header, *delimiter, 0, names[i]);
            if (place != NO_COLUMN && (!strict || is_page_or_address(cell_at(row, *delimiter, place))))
                best = (struct csv_layout){.delimiter = *delimiter, .columns = columns, .place = place};
        }
    }
    reader->csv = best;
    return best.columns;
}

/* Moves `cursor` past the header. Only --format lets a title look like references. */
static bool find_header(struct trace_reader *reader, struct cursor *cursor, struct line *header, bool strict)
{
    *cursor = reader->lines.cursor;
    for (unsigned title = 0; title <= MAX_TITLE_LINES && cursor_next(cursor, header); title++) {
        struct cursor ahead = *cursor;
        struct line row = {.text = {header->text.end, header->text.end}};
        if (!cursor_next(&ahead, &row))
            row.text.at = row.text.end;
        if (try_header(reader, header->text, row.text, strict))
            return true;
        struct span rest = header->text, first;
        if (!reader->named_form && next_field(&rest, &first) && looks_like_references(header->text))
            break;
    }
    return false;
}

static bool parse_flag(struct span cell, bool *flag)
{
    *flag = span_among(cell, "1 true yes y t");
    return *flag || span_among(cell, "0 false no n f");
}

static bool use_kind(struct csv_layout *csv, int column, enum kind_as kind_as)
{
    csv->kind = column;
    csv->kind_as = kind_as;
    return column != NO_COLUMN;
}

/* Prefers a column whose name and first value both fit; then a flag; then any R or W; then a fitting name. */
static void find_kind(struct csv_layout *csv, struct span header, struct span row)
{
    const char delimiter = csv->delimiter;
    const int named = find_column(header, delimiter, 0, KIND_NAMES);
    struct cells names = {.rest = header, .delimiter = delimiter}, values = {.rest = row, .delimiter = delimiter};
    struct span name, value;
    int unnamed = NO_COLUMN;
    bool write;

    for (int column = 0; next_cell(&names, &name) && next_cell(&values, &value); column++) {
        if (column == csv->place || !parse_kind(value, &write))
            continue;
        if (is_named(name, KIND_NAMES) && use_kind(csv, column, KIND_WORD))
            return;
        if (unnamed == NO_COLUMN && (span_length(value) > 1 || span_among(value, "r w l s")))
            unnamed = column;
    }
    if (!use_kind(csv, find_column(header, delimiter, 0, IS_WRITE_NAMES), KIND_IS_WRITE) &&
        !use_kind(csv, find_column(header, delimiter, 0, IS_READ_NAMES), KIND_IS_READ) &&
        !use_kind(csv, unnamed, KIND_WORD))
        use_kind(csv, named, KIND_WORD);
}

static bool addresses_seem_decimal(const struct csv_layout *csv, struct cursor rows)
{
    struct evidence evidence = {0};

    for (struct line row; cursor_next(&rows, &row);)
        evidence_add(&evidence, cell_at(row.text, csv->delimiter, csv->place));
    return evidence_suggests_decimal(&evidence);
}

static bool check_columns(struct trace_reader *reader, struct span header)
{
    const struct csv_layout *csv = &reader->csv;

    if (find_column(header, csv->delimiter, csv->place + 1, csv->addresses ? ADDRESS_NAMES : PAGE_NAMES) != NO_COLUMN)
        return reader_fail(reader, "two columns could hold the %s; rename one", csv->addresses ? "address" : "page");
    if (!csv->addresses && (reader->page_size || reader->form == FORM_CSV_DECIMAL))
        return reader_fail(reader, "%s applies to an address column, and this header names only pages",
                           reader->page_size ? "--page-size" : "--format csv-decimal");
    if (csv->addresses && !reader->named_form && addresses_seem_decimal(csv, reader->lines.cursor))
        return reader_fail(reader, "the form is ambiguous: the addresses could be hexadecimal (--format csv) "
                                   "or decimal (--format csv-decimal)");
    return true;
}

bool csv_detect(struct trace_reader *reader)
{
    struct csv_layout *csv = &reader->csv;
    struct cursor rows;
    struct line header, row;

    if (!find_header(reader, &rows, &header, true) && !find_header(reader, &rows, &header, false))
        return !reader->named_form || reader_fail(reader, "expected a CSV header with a column called page or address");
    reader->lines.cursor = rows;
    reader->line = csv->header_line = header.number;
    reader->form = reader->named_form ? reader->form : FORM_CSV;
    csv->addresses = is_named(cell_at(header.text, csv->delimiter, csv->place), ADDRESS_NAMES);
    find_kind(csv, header.text, cursor_next(&rows, &row) ? row.text : header.text);
    return check_columns(reader, header.text);
}

/* ---- Rows ---- */

static bool read_kind(struct trace_reader *reader, struct span cell, bool *write)
{
    const enum kind_as kind_as = reader->csv.kind_as;

    if (parse_kind(cell, write))
        return true;
    if (kind_as == KIND_WORD && parse_flag(cell, write))
        return reader_expected(reader, "R or W (call the column 'write' or 'read' to say which 1 means)", cell);
    if (kind_as == KIND_WORD)
        return reader_expected(reader, "R, W, read or write", cell);
    if (!parse_flag(cell, write))
        return reader_expected(reader, "0, 1, true, false, yes or no", cell);
    *write ^= kind_as == KIND_IS_READ;
    return true;
}

static bool add_place(struct trace_reader *reader, struct span cell, bool write)
{
    uint64_t number;

    if (reader->form == FORM_CSV_DECIMAL)
        return parse_decimal(cell, &number) ? add_address(reader, number, write)
                                            : reader_expected(reader, "a decimal address", cell);
    if (reader->csv.addresses)
        return add_hex_address(reader, cell, write);
    write |= take_mark(&cell);
    drop_zero_fraction(&cell);
    return add_page(reader, cell, write);
}

bool csv_read_line(struct trace_reader *reader, struct span text)
{
    const struct csv_layout *csv = &reader->csv;
    struct cells cells = {.rest = text, .delimiter = csv->delimiter};
    struct span cell, place = {text.end, text.end}, kind = place;
    bool write = false;

    for (int column = 0; next_cell(&cells, &cell); column++) {
        if (column == csv->place)
            place = cell;
        else if (column == csv->kind)
            kind = cell;
        else if (column >= csv->columns && span_length(cell))
            return reader_expected(reader, "no more cells than the header has", cell);
    }
    if (cells.unclosed)
        return reader_fail(reader, "expected a closing quote; a cell cannot span lines");
    if (!span_length(place))
        return reader_expected(reader, csv->addresses ? "an address" : "a page", place);
    return (csv->kind == NO_COLUMN || read_kind(reader, kind, &write)) && add_place(reader, place, write);
}
