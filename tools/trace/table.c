/* Turns a row of a table into references, by the roles of its columns. */
#include <stdio.h>
#include <string.h>

#include "tools/trace/reader.h"

enum { OWNER_BYTES = 256 };

const char *const role_names[ROLE_NONE + 1] = {"page", "name",  "address", "decimal",      "sector",    "rw", "read",
                                               "task", "count", "size",    "sector-count", "writeback", "-"};

void table_use(struct table *table, int column, enum role role)
{
    table->used[table->used_count++] = (struct used_column){column, role};
    if (role <= ROLE_SECTOR)
        table->place = role;
}

const struct used_column *table_find(const struct table *table, enum role role)
{
    for (const struct used_column *used = table->used; used < table->used + table->used_count; used++)
        if (used->role == role)
            return used;
    return NULL;
}

void table_spell(const struct table *table, char list[COLUMNS_LIST_BYTES])
{
    for (int i = 0; i < table->used_count; i++)
        list += sprintf(list, "%s%s=%d", i ? "," : "", role_names[table->used[i].role], table->used[i].column + 1);
}

bool table_seems_decimal(const struct trace_reader *reader, int column)
{
    struct cursor rows = reader->lines.cursor;
    struct evidence evidence = {0};

    for (struct line row; cursor_next(&rows, &row);)
        evidence_add(&evidence, cell_at(row.text, reader->table.delimiter, column));
    return evidence_suggests_decimal(&evidence);
}

/* ---- Cells ---- */

struct row {
    struct span place, writeback;
    bool write, has_bytes;
    uint64_t pages, bytes;
    size_t owner_length;
    char owner[OWNER_BYTES];
};

static bool parse_flag(struct span cell, bool *flag)
{
    *flag = span_among(cell, "1 true yes y t");
    return *flag || span_among(cell, "0 false no n f");
}

/* SCSI's READ and WRITE commands of 6, 10, 12 and 16 bytes. */
static bool parse_command(struct span cell, bool *write)
{
    cell.at += has_hex_prefix(cell) ? 2 : 0;
    *write = span_among(cell, "0a 2a aa 8a");
    return *write || span_among(cell, "08 28 a8 88");
}

static bool read_kind(struct trace_reader *reader, struct span cell, enum role role, bool *write)
{
    if (parse_kind(cell, write))
        return true;
    if (parse_flag(bare_number(cell), write)) {
        *write ^= role == ROLE_READ;
        return !reader->table.words_only ||
               reader_expected(reader, "R or W (call the column 'write' or 'read' to say which 1 means)", cell);
    }
    if (parse_access(cell, write) || (!reader->table.words_only && parse_command(cell, write)))
        return true;
    return reader_expected(
        reader, reader->table.words_only ? "R, W, read or write" : "0, 1, true, false, yes, no, R or W", cell);
}

/* Decimal, unless it says otherwise. */
static bool read_number(struct trace_reader *reader, struct span cell, const char *expected, uint64_t *number)
{
    const struct span digits = bare_number(cell);

    return parse_decimal(digits, number) || (has_hex_prefix(digits) && parse_hex(digits, number)) ||
           reader_expected(reader, expected, cell);
}

static bool read_sectors(struct trace_reader *reader, struct span cell, const char *expected, uint64_t *bytes)
{
    return read_number(reader, cell, expected, bytes) &&
           (!__builtin_mul_overflow(*bytes, SECTOR_BYTES, bytes) || reader_expected(reader, "a smaller number", cell));
}

/* Several columns, such as a host and a disk, may name the owner together. */
static bool read_owner(struct trace_reader *reader, struct span cell, struct row *row)
{
    if (!span_length(cell) || row->owner_length + span_length(cell) >= OWNER_BYTES)
        return reader_expected(reader, "a task's name of up to 255 bytes", cell);
    if (row->owner_length)
        row->owner[row->owner_length++] = '/';
    memcpy(row->owner + row->owner_length, cell.at, span_length(cell));
    row->owner_length += span_length(cell);
    return true;
}

static bool read_cell(struct trace_reader *reader, struct span cell, enum role role, struct row *row)
{
    row->has_bytes |= role == ROLE_SIZE || role == ROLE_SECTOR_COUNT;
    switch (role) {
    case ROLE_RW:
    case ROLE_READ:
        return read_kind(reader, cell, role, &row->write);
    case ROLE_TASK:
        return read_owner(reader, cell, row);
    case ROLE_COUNT:
        return read_number(reader, cell, "a count of pages", &row->pages);
    case ROLE_SIZE:
        return read_number(reader, cell, "a size in bytes", &row->bytes);
    case ROLE_SECTOR_COUNT:
        return read_sectors(reader, cell, "a count of sectors", &row->bytes);
    case ROLE_WRITEBACK:
        row->writeback = cell;
        return true;
    default:
        row->place = cell;
        return span_length(cell) || reader_expected(reader, role <= ROLE_NAME ? "a page" : "an address", cell);
    }
}

/* ---- Rows ---- */

static bool read_address(struct trace_reader *reader, struct span cell, uint64_t *address)
{
    if (reader->table.place == ROLE_SECTOR)
        return read_sectors(reader, cell, "the number of a sector", address);
    if (reader->table.place == ROLE_DECIMAL)
        return read_number(reader, cell, "a decimal address", address);
    cell.end -= cell.end[-1] == ':';
    return parse_hex(cell, address) || reader_expected(reader, "a hexadecimal address of up to 64 bits", cell);
}

static bool add_addresses(struct trace_reader *reader, struct row *row)
{
    const uint64_t page_size = reader->page_size ? reader->page_size : TRACE_PAGE_SIZE;
    uint64_t address = 0, last;

    if (!read_address(reader, row->place, &address))
        return false;
    if (row->bytes && __builtin_add_overflow(address, row->bytes - 1, &last))
        return reader_fail(reader, "the size reaches beyond the last address of 64 bits");
    if (row->has_bytes)
        row->pages = row->bytes ? (address + row->bytes - 1) / page_size - address / page_size + 1 : 0;
    if (!add_run(reader, address / page_size, row->pages, row->write))
        return false;
    return !span_length(row->writeback) ||
           (read_address(reader, row->writeback, &address) && add_address(reader, address, true));
}

static bool add_pages(struct trace_reader *reader, const struct row *row)
{
    struct span cell = row->place;
    const bool write = take_mark(&cell) || row->write;
    uint64_t number = 0;

    cell = bare_number(cell);
    reader->pages->hexadecimal |= has_hex_prefix(cell);
    if (row->pages == 1 && !has_hex_prefix(cell))
        return add_page(reader, cell, write);
    return read_number(reader, cell, "the number of a page", &number) && add_run(reader, number, row->pages, write);
}

/* Finds the cells of the columns in use, and checks that the row has as many as its table. */
static bool split_row(struct trace_reader *reader, struct span text, struct span found[MOST_USED_COLUMNS])
{
    const struct table *table = &reader->table;
    struct cells cells = cells_of(text, table->delimiter);
    int column = 0;

    for (int i = 0; i < MOST_USED_COLUMNS; i++)
        found[i] = (struct span){text.end, text.end};
    for (struct span cell; next_cell(&cells, &cell); column++) {
        for (int i = 0; i < table->used_count; i++)
            found[i] = table->used[i].column == column ? cell : found[i];
        if (table->most_cells && column >= table->most_cells && span_length(cell))
            return reader_expected(
                reader, table->header_line ? "no more cells than the header has" : "no more cells than other rows have",
                cell);
    }
    if (cells.unclosed)
        return reader_fail(reader, "expected a closing quote; a cell cannot span lines");
    return column >= table->fewest_cells ||
           reader_fail(reader, "expected %d columns, as in the rows before, but found %d", table->fewest_cells, column);
}

/* A spreadsheet's last row may sum the others. It has a word for that in a first column of numbers that is not read. */
static bool is_totals(struct table *table, struct span text)
{
    const bool after_number = table->began_with_digit;

    table->began_with_digit = is_digit(text.at[*text.at == '"']);
    if (table->began_with_digit || !after_number)
        return false;
    for (const struct used_column *used = table->used; used < table->used + table->used_count; used++)
        if (used->column == 0)
            return false;
    return is_named(cell_at(text, table->delimiter, 0), "total totals subtotal grandtotal sum average");
}

bool table_read_row(struct trace_reader *reader, struct span text)
{
    const struct table *table = &reader->table;
    struct span found[MOST_USED_COLUMNS];
    struct row row; /* not cleared: most of it is room for an owner */

    row.place = row.writeback = (struct span){text.end, text.end};
    row.write = row.has_bytes = false;
    row.pages = 1;
    row.bytes = row.owner_length = 0;
    if (is_totals(&reader->table, text))
        return reader_fail(reader, "this row sums up the others, and is no reference; remove it, or put a # before it");
    if (!split_row(reader, text, found))
        return false;
    for (int i = 0; i < table->used_count; i++)
        if (!read_cell(reader, found[i], table->used[i].role, &row))
            return false;
    if (row.owner_length && !set_owner(reader, (struct span){row.owner, row.owner + row.owner_length}))
        return false;
    if (table->place == ROLE_NAME)
        return add_word(reader, unquoted(row.place, reader->scratch), row.write);
    return table->place == ROLE_PAGE ? add_pages(reader, &row) : add_addresses(reader, &row);
}
