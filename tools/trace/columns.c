/* --columns: reads the list, and finds the columns that it speaks of. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "tools/cli/fail.h"
#include "tools/trace/reader.h"

enum { NO_COLUMN = -1, TWO_COLUMNS = -2, WORD_BYTES = 64, HIGHEST_COLUMN = 100000 };

struct list {
    int positions;                        /* the roles given by position, with each - */
    struct span names[MOST_USED_COLUMNS]; /* of the table's used columns; empty where the number is known */
    bool has_names;
};

/* ---- The list ---- */

static bool parse_role(struct trace_reader *reader, struct span word, enum role *role)
{
    for (*role = 0; *role <= ROLE_NONE; (*role)++)
        if (span_among(word, role_names[*role]))
            return true;
    return reader_refuse_option(reader, "--columns cannot have the role '%.*s'; allowed: " TRACE_ROLES,
                                (int)(span_length(word) < WORD_BYTES ? span_length(word) : WORD_BYTES), word.at);
}

static bool parse_entry(struct trace_reader *reader, struct span entry, struct list *list)
{
    struct table *table = &reader->table;
    const bool named = memchr(entry.at, '=', span_length(entry));
    const struct span name = cell_at(entry, '=', 1);
    uint64_t number = named ? 0 : (uint64_t)++list->positions;
    enum role role;

    if (!parse_role(reader, cell_at(entry, '=', 0), &role))
        return false;
    if (role == ROLE_ADDRESS && reader->form == FORM_CSV_DECIMAL)
        role = ROLE_DECIMAL;
    if (role == ROLE_NONE)
        return true;
    if (table->used_count == MOST_USED_COLUMNS)
        return reader_refuse_option(reader, "--columns can give roles to at most %d columns", MOST_USED_COLUMNS);
    if (named && (!span_length(name) || (parse_decimal(name, &number) && (!number || number > HIGHEST_COLUMN))))
        return reader_refuse_option(reader, "--columns needs a column's name, or its number from 1, after '%s='",
                                    role_names[role]);
    if (!number)
        list->names[table->used_count] = name;
    list->has_names |= !number;
    table_use(table, (int)number - 1, role);
    return true;
}

static int count_roles(const struct table *table, enum role first, enum role last)
{
    int count = 0;

    for (int i = 0; i < table->used_count; i++)
        count += table->used[i].role >= first && table->used[i].role <= last;
    return count;
}

static const char *find_conflict(const struct trace_reader *reader)
{
    const struct table *table = &reader->table;

    if (count_roles(table, ROLE_PAGE, ROLE_SECTOR) != 1)
        return "needs exactly one of page, name, address, decimal and sector";
    if (count_roles(table, ROLE_RW, ROLE_READ) > 1)
        return "can have only one rw or read";
    if (count_roles(table, ROLE_COUNT, ROLE_WRITEBACK) > 1)
        return "can have only one of count, size, sector-count and writeback";
    if (table->place <= ROLE_NAME && count_roles(table, ROLE_SIZE, ROLE_WRITEBACK))
        return "has a role that needs an address, decimal or sector; give - for the size of a page or an object";
    if (table->place == ROLE_NAME && table_find(table, ROLE_COUNT))
        return "cannot count on from a name; give page for a column of numbers";
    if (table->place <= ROLE_NAME && reader->page_size)
        return "names a column of pages, and --page-size applies to address, decimal and sector";
    return NULL;
}

static bool parse_list(struct trace_reader *reader, const char *text, struct list *list)
{
    struct cells entries = cells_of((struct span){text, text + strlen(text)}, ',');

    for (struct span entry; next_cell(&entries, &entry);)
        if (!parse_entry(reader, entry, list))
            return false;
    const char *conflict = find_conflict(reader);
    return !conflict || reader_refuse_option(reader, "--columns %s", conflict);
}

/* ---- The header ---- */

static bool is_significant(char character)
{
    return isalnum((unsigned char)character) || character & 0x80;
}

/* Without regard to letter case; unless `exactly`, also to blanks and punctuation. */
static bool same_name(struct span a, struct span b, bool exactly)
{
    for (;; a.at++, b.at++) {
        while (!exactly && a.at < a.end && !is_significant(*a.at))
            a.at++;
        while (!exactly && b.at < b.end && !is_significant(*b.at))
            b.at++;
        if (a.at == a.end || b.at == b.end)
            return a.at == a.end && b.at == b.end;
        if (tolower((unsigned char)*a.at) != tolower((unsigned char)*b.at))
            return false;
    }
}

static int find_named(struct span header, char delimiter, struct span name, bool exactly)
{
    struct cells cells = cells_of(header, delimiter);
    int found = NO_COLUMN;
    struct span cell;

    for (int column = 0; next_cell(&cells, &cell); column++)
        if (same_name(cell, name, exactly))
            found = found == NO_COLUMN ? column : TWO_COLUMNS;
    return found;
}

/* Takes the columns' numbers from this line, if it has every name once. */
static bool resolve(struct table *table, const struct list *list, struct span header, char delimiter)
{
    for (int i = 0; i < table->used_count; i++) {
        if (!span_length(list->names[i]))
            continue;
        const int exact = find_named(header, delimiter, list->names[i], true);
        table->used[i].column = exact != NO_COLUMN ? exact : find_named(header, delimiter, list->names[i], false);
        if (table->used[i].column < 0)
            return false;
    }
    return true;
}

static bool try_header(struct table *table, const struct list *list, const struct outline *outline, struct span line)
{
    const char delimiter = header_delimiter(outline, line);

    if (delimiter == NO_DELIMITER || !resolve(table, list, line, delimiter))
        return false;
    if (outline->delimiter != ' ')
        table->most_cells = count_cells(line, delimiter);
    return true;
}

static bool try_comments(struct table *table, const struct list *list, const struct outline *outline, struct span lines)
{
    for (struct span comment; previous_comment(&lines, &comment);)
        if (try_header(table, list, outline, comment))
            return true;
    return false;
}

static bool find_header(struct trace_reader *reader, const struct list *list, struct outline *outline)
{
    struct cursor cursor = reader->lines.cursor;
    struct line line;

    for (unsigned title = 0; title <= MAX_TITLE_LINES && cursor_next(&cursor, &line); title++) {
        if (!try_header(&reader->table, list, outline, line.text))
            continue;
        outline->rows = cursor.at > outline->rows.at ? cursor : outline->rows;
        outline->heading = line;
        return true;
    }
    cursor = outline->rows;
    const struct span below_title = {outline->rows.at, cursor_next(&cursor, &line) ? line.text.at : outline->rows.at};
    return try_comments(&reader->table, list, outline, below_title) ||
           try_comments(&reader->table, list, outline, lines_preamble(&reader->lines)) ||
           refuse_table(reader, "--columns gives names, and no header has each of them once and fits the rows", NULL);
}

/* ---- The rows ---- */

/* A column whose cells are not nearly all of one class of name holds keys, of which any text is one. */
static bool holds_keys(const struct trace_reader *reader, int column)
{
    struct cursor rows = reader->lines.cursor;
    unsigned classes[NAME_NUMBERED + 1] = {0}, count = 0;

    for (struct line row; count < SAMPLED_ROWS && cursor_next(&rows, &row); count++) {
        struct span cell = cell_at(row.text, reader->table.delimiter, column);
        if (cell_type(bare_number(cell)) == CELL_REAL && *cell.at != '-')
            return false;
        take_mark(&cell);
        classes[has_hex_prefix(cell) ? NAME_NUMBER : name_class(bare_number(cell))]++;
    }
    for (enum name_class class = NAME_NUMBER; class <= NAME_NUMBERED; class ++)
        if (4 * classes[class] >= 3 * count || (classes[class] && classes[class] + 1 == count))
            return false;
    return true;
}

static void fit_to_rows(struct trace_reader *reader, const struct list *list, const struct outline *outline)
{
    struct table *table = &reader->table;
    const int required = list->positions - (table_find(table, ROLE_WRITEBACK) != NULL);
    struct used_column *place = table->used;

    table->fewest_cells = required < outline->fewest ? required : outline->fewest;
    if (outline->even && list->positions >= outline->width && outline->delimiter != ' ')
        table->most_cells = list->positions;
    while (place->role != table->place)
        place++;
    if (table->place == ROLE_PAGE && !table_find(table, ROLE_COUNT) && holds_keys(reader, place->column))
        table->place = place->role = ROLE_NAME;
    if (table->place == ROLE_ADDRESS && table_seems_decimal(reader, place->column))
        warning("the addresses of %s have no digit from a to f; if they are decimal, give decimal in place of address",
                reader->name);
}

static bool check_numbers(struct trace_reader *reader, const struct list *list, const struct outline *outline)
{
    const struct table *table = &reader->table;
    const bool spare = list->positions > outline->widest + (table_find(table, ROLE_WRITEBACK) != NULL);

    for (int i = 0; i < table->used_count; i++)
        for (int other = 0; other < i; other++)
            if (table->used[i].column == table->used[other].column)
                return reader_refuse_option(reader, "--columns gives column %d two roles", table->used[i].column + 1);
    if (outline->width && outline->widest < MOST_COLUMNS && spare)
        return refuse_table(reader, "--columns lists more columns than the rows have", NULL);
    return true;
}

bool columns_detect(struct trace_reader *reader, const char *text)
{
    struct outline outline = outline_of(reader->lines.cursor);
    struct list list = {0};

    reader->table.delimiter = outline.delimiter;
    if (!parse_list(reader, text, &list) || (list.has_names && !find_header(reader, &list, &outline)) ||
        !check_numbers(reader, &list, &outline))
        return false;
    reader->table.header_line = outline.heading.number;
    reader->lines.cursor = outline.rows;
    fit_to_rows(reader, &list, &outline);
    return true;
}
