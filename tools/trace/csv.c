/* Finds a header that names the columns well enough for a table to be read without --columns. */
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/trace/column_names.h"
#include "tools/trace/reader.h"

enum { NO_COLUMN = -1, FEWEST_IN_A_LIST = 3 };

struct header {
    struct line line;
    char delimiter;
    int columns, place;
};

/* The first column from `from` on that has one of the names. */
static int find_column(struct span header, char delimiter, int from, const char *names)
{
    struct cells cells = cells_of(header, delimiter);
    struct span cell;

    for (int column = 0; next_cell(&cells, &cell); column++)
        if (column >= from && is_named(cell, names))
            return column;
    return NO_COLUMN;
}

static bool is_page_or_address(struct span cell)
{
    cell = bare_number(cell);
    return span_length(cell) && !memchr(cell.at, ' ', span_length(cell)) &&
           (looks_like_references(cell) || name_class(cell) == NAME_NUMBERED);
}

/* "page, 7, 0, 1" is a labelled list, and "Reference string:" may stand above one. */
static bool is_label(struct span line, struct span row)
{
    struct span rest = line, field;
    int fields = 0, names = 0, numbers = 0;

    for (; next_field(&rest, &field); fields++) {
        names += name_class(field) != NAME_BAD;
        numbers += name_class(field) == NAME_NUMBER;
    }
    if (!names)
        return count_cells(line, ' ') == fields && count_cells(row, ANY_DELIMITER) >= fields + FEWEST_IN_A_LIST &&
               looks_like_references(row);
    const int listed =
        next_field(&row, &field) && cell_type(field) != CELL_WORD && cell_type(field) != CELL_KIND ? numbers : names;
    return listed >= FEWEST_IN_A_LIST && 3 * listed > 2 * fields;
}

/*
 * Whether the line names a column of places. A title may do that too, so a `strict` search also wants a
 * place below it in `row`. Blanks separate columns only in that case: "Page references, run 2" is a title.
 */
static bool try_header(const struct trace_reader *reader, struct header *header, struct span row, bool strict)
{
    const char *const by_size[] = {ADDRESS_NAMES, PAGE_NAMES, WEAK_PAGE_NAMES};
    const char *const by_page[] = {PAGE_NAMES, ADDRESS_NAMES, WEAK_PAGE_NAMES};
    const char *const *names = reader->page_size || reader->form == FORM_CSV_DECIMAL ? by_size : by_page;
    const struct span text = header->line.text;

    header->columns = 0;
    for (const char *delimiter = strict ? ",;\t| " : ",;\t|"; *delimiter; delimiter++) {
        const int columns = count_cells(text, *delimiter);
        if (*delimiter == ' ' && (header->columns || columns != count_cells(row, ' ')))
            break;
        for (size_t i = 0; i < 3 && columns > header->columns; i++) {
            const int place = find_column(text, *delimiter, 0, names[i]);
            if (place != NO_COLUMN && (!strict || is_page_or_address(cell_at(row, *delimiter, place))))
                *header = (struct header){header->line, *delimiter, columns, place};
        }
    }
    return header->columns && (reader->named_form || !is_label(text, row));
}

/* Moves `cursor` past the header. Only --format lets a title look like references. */
static bool find_header(const struct trace_reader *reader, struct cursor *cursor, struct header *header, bool strict)
{
    *cursor = reader->lines.cursor;
    for (unsigned title = 0; title <= MAX_TITLE_LINES && cursor_next(cursor, &header->line); title++) {
        struct span rest = header->line.text, first;
        struct cursor ahead = *cursor;
        struct line row = {.text = {rest.end, rest.end}};
        if (!cursor_next(&ahead, &row))
            row.text.at = row.text.end;
        if (try_header(reader, header, row.text, strict))
            return true;
        if (!reader->named_form && next_field(&rest, &first) && looks_like_references(header->line.text))
            break;
    }
    return false;
}

static bool use_kind(struct table *table, int column, enum role role)
{
    if (column != NO_COLUMN)
        table_use(table, column, role);
    return column != NO_COLUMN;
}

/* Prefers a column whose name and first value both fit; then a flag; then any R or W; then a fitting name. */
static void find_kind(struct table *table, const struct header *header, struct span row)
{
    const struct span text = header->line.text;
    const char delimiter = header->delimiter;
    struct cells names = cells_of(text, delimiter), values = cells_of(row, delimiter);
    struct span name, value;
    int unnamed = NO_COLUMN;
    bool write;

    table->words_only = true;
    for (int column = 0; next_cell(&names, &name) && next_cell(&values, &value); column++) {
        if (column == header->place || !parse_kind(value, &write))
            continue;
        if (is_named(name, KIND_NAMES) && use_kind(table, column, ROLE_RW))
            return;
        if (unnamed == NO_COLUMN && (span_length(value) > 1 || span_among(value, "r w l s")))
            unnamed = column;
    }
    if (use_kind(table, find_column(text, delimiter, 0, IS_WRITE_NAMES), ROLE_RW) ||
        use_kind(table, find_column(text, delimiter, 0, IS_READ_NAMES), ROLE_READ))
        table->words_only = false;
    else if (!use_kind(table, unnamed, ROLE_RW))
        use_kind(table, find_column(text, delimiter, 0, KIND_NAMES), ROLE_RW);
}

static bool check_columns(struct trace_reader *reader, const struct header *header, bool addresses)
{
    const char *const names = addresses ? ADDRESS_NAMES : PAGE_NAMES;

    if (find_column(header->line.text, header->delimiter, header->place + 1, names) != NO_COLUMN)
        return reader_fail(reader, "two columns could hold the %s; say which with --columns %s=NAME",
                           addresses ? "address" : "page", addresses ? "address" : "page");
    if (!addresses && (reader->page_size || reader->form == FORM_CSV_DECIMAL))
        return reader_fail(reader, "%s applies to an address column, and this header names only pages",
                           reader->page_size ? "--page-size" : "--format csv-decimal");
    if (addresses && !reader->named_form && table_seems_decimal(reader, header->place))
        return reader_fail(reader, "the form is ambiguous: the addresses could be hexadecimal (--format csv) "
                                   "or decimal (--format csv-decimal)");
    return true;
}

/* A column that would change the count, if it means what its name suggests and is not the same in every row. */
static void warn_of_column(const struct trace_reader *reader, const struct header *header, const char *names,
                           const char *role, const char *meaning)
{
    const int column = find_column(header->line.text, header->delimiter, 0, names);
    struct cursor rows = reader->lines.cursor;
    uint64_t first = 0;
    struct line row;

    for (unsigned i = 0; column != NO_COLUMN && i < SAMPLED_ROWS && cursor_next(&rows, &row); i++) {
        const uint64_t value = span_hash(cell_at(row.text, header->delimiter, column));
        first = i ? first : value;
        if (value == first)
            continue;
        char list[COLUMNS_LIST_BYTES];
        table_spell(&reader->table, list);
        warning("column %d of %s is ignored; if it holds %s, give --columns %s,%s=%d", column + 1, reader->name,
                meaning, list, role, column + 1);
        return;
    }
}

bool csv_detect(struct trace_reader *reader)
{
    struct table *table = &reader->table;
    struct header header;
    struct cursor rows;
    struct line row;

    if (!find_header(reader, &rows, &header, true) && !find_header(reader, &rows, &header, false))
        return !reader->named_form || reader_fail(reader, "expected a CSV header with a column called page or address; "
                                                          "--columns reads any other table");
    const bool addresses = is_named(cell_at(header.line.text, header.delimiter, header.place), ADDRESS_NAMES);
    reader->lines.cursor = rows;
    reader->line = header.line.number;
    reader->form = reader->named_form ? reader->form : FORM_CSV;
    *table = (struct table){.delimiter = header.delimiter, .most_cells = header.columns, .header_line = reader->line};
    table_use(table, header.place, !addresses ? ROLE_PAGE : reader->form == FORM_CSV ? ROLE_ADDRESS : ROLE_DECIMAL);
    find_kind(table, &header, cursor_next(&rows, &row) ? row.text : header.line.text);
    if (!check_columns(reader, &header, addresses))
        return false;
    warn_of_column(reader, &header, TASK_NAMES, "task", "owners whose pages are separate");
    warn_of_column(reader, &header, COUNT_NAMES, "count", "numbers of consecutive pages");
    return true;
}
