/* Makes sure that what is left is a reference string: not a table, and not joined digits. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/trace/grid.h"
#include "tools/trace/guess.h"
#include "tools/trace/walk.h"

enum { SHORT_NAME = 3, FEWEST_JOINED = 4, FEW_GROUPS = 6, FEWEST_PAIRS = 3, FEWEST_IN_A_ROW = 6 };

/* ---- What the items have in common ---- */

enum { CLASS_NUMBER, CLASS_PREFIXED, CLASS_LETTER, CLASS_NAME, CLASS_OTHER };

struct contents {
    struct evidence evidence;
    unsigned marks_at[2];   /* lone R and W, at even and at odd positions */
    unsigned long_numbers;  /* that have WIDE_DIGITS */
    unsigned zero_filled;   /* such as 0432 */
    unsigned capital_words; /* such as ABCAB */
    unsigned bad_lines;     /* that have something which is neither a page nor an address */
    bool bare_hex, first_is_long, first_has_prefix, first_is_bad, first_is_word;
};

static bool consists_of(struct span word, int (*test)(int))
{
    for (const char *at = word.at; at < word.end; at++)
        if (!test((unsigned char)*at))
            return false;
    return true;
}

static bool is_bad(struct span name)
{
    return name_class(name) == NAME_BAD && !is_number(name);
}

static void add_to_contents(struct contents *contents, struct span name)
{
    bool write;

    if (!contents->evidence.numbers) {
        contents->first_is_long = span_length(name) > SHORT_NAME;
        contents->first_has_prefix = has_hex_prefix(name);
        contents->first_is_bad = is_bad(name) && !is_digit(*name.at);
        contents->first_is_word = consists_of(name, isalpha) || name_class(name) == NAME_NUMBER;
    }
    contents->marks_at[contents->evidence.numbers % 2] += parse_mark(name, &write);
    contents->long_numbers += span_length(name) >= WIDE_DIGITS && consists_of(name, isdigit);
    contents->zero_filled += span_length(name) > SHORT_NAME && *name.at == '0';
    contents->capital_words += span_length(name) >= FEWEST_JOINED && consists_of(name, isupper);
    contents->bare_hex |=
        span_length(name) > SHORT_NAME && !has_hex_prefix(name) && !consists_of(name, isdigit) && is_number(name);
    evidence_add(&contents->evidence, name);
}

static struct contents contents_of(struct trace_reader *reader)
{
    struct contents contents = {0};

    for (struct walk walk = walk_of(reader, reader->items.notation); walk_line(&walk);) {
        bool bad = false;
        for (struct item item; items_next(&walk.items, &item); bad |= is_bad(item.name))
            add_to_contents(&contents, item.name);
        contents.bad_lines += bad;
    }
    return contents;
}

static uint8_t classify(struct span name, bool hexadecimal, uint64_t *value)
{
    char copy[LONGEST_NAME];
    struct span digits = name;
    uint64_t number = 0;

    if (hexadecimal || has_hex_prefix(name) ? parse_hex(name, value) : parse_decimal(name, value))
        return has_hex_prefix(name) ? CLASS_PREFIXED : CLASS_NUMBER;
    *value = span_hash(name);
    if (name_class(name) == NAME_BAD)
        return CLASS_OTHER;
    while (digits.at < digits.end && !is_digit(*digits.at))
        digits.at++;
    if (parse_decimal(digits, &number))
        *value = number + (span_hash(in_capitals((struct span){name.at, digits.at}, copy)) << 32);
    else
        *value = (uint64_t)(*name.at | ' ') - 'a';
    return span_length(digits) ? CLASS_NAME : CLASS_LETTER;
}

/* Addresses are compared by their pages, which a loop repeats exactly. */
static void fill_grid(struct trace_reader *reader, struct grid *grid, bool hexadecimal)
{
    const uint64_t page_size = reader->page_size                ? reader->page_size
                               : reader->form == FORM_ADDRESSES ? TRACE_PAGE_SIZE
                                                                : 1;
    struct walk walk = walk_of(reader, reader->items.notation);

    walk.items.notation.lenient = true;
    for (grid->rows = 0; grid->rows < SAMPLED_ROWS && walk_line(&walk); grid->rows++) {
        const unsigned row = grid->rows;
        unsigned column = 0;
        for (struct item item; items_next(&walk.items, &item); column++) {
            if (column >= GRID_COLUMNS)
                continue;
            grid->class[column][row] = classify(item.name, hexadecimal, &grid->value[column][row]);
            grid->value[column][row] /= page_size;
        }
        grid->length[row] = column;
    }
}

/* ---- Warnings ---- */

/* One of only two or three equally long lines counts 1, 2, 3, or the last has only 0 and 1: a table on its side. */
static bool has_row_of_another_kind(const struct grid *grid)
{
    const unsigned length = grid->length[0] < GRID_COLUMNS ? grid->length[0] : GRID_COLUMNS;
    unsigned counting[2] = {0}, flags[2] = {0};

    if (grid->rows < 2 || grid->rows > 3 || grid->length[1] != grid->length[0] || length < FEWEST_IN_A_ROW)
        return false;
    for (unsigned row = 0; row < 2; row++) {
        for (unsigned column = 0; column < length; column++) {
            counting[row] += grid->value[column][row] == grid->value[0][row] + column;
            flags[row] += grid->value[column][row] <= 1;
        }
    }
    return (counting[0] == length && grid->value[0][0] <= 1 && 2 * counting[1] < length) ||
           (flags[1] == length && 2 * flags[0] < length);
}

/* Programs for courses often read the number of frames or references first. */
static bool has_short_first_line(const struct grid *grid)
{
    return grid->rows > 1 && grid->length[0] <= 2 && grid->length[1] >= FEWEST_IN_A_ROW;
}

/* (1, 7) (2, 7) could be tasks and their pages. */
static bool has_only_pairs(struct trace_reader *reader)
{
    struct walk walk = walk_of(reader, reader->items.notation);
    unsigned words = 0;

    if (reader->items.notation.pairs || !walk_line(&walk))
        return false;
    for (struct item item; items_next(&walk.items, &item); words++) {
        const bool closes = item.name.end < walk.items.line.end && strchr(")]}", *item.name.end);
        if (closes != words % 2)
            return false;
    }
    return words > 2 && words % 2 == 0;
}

/* A first line of R and W, with both, and as many other items on the second. */
static bool has_kinds_above(struct trace_reader *reader)
{
    struct walk walk = walk_of(reader, reader->items.notation);
    unsigned items[2] = {0}, marks[2] = {0}, writes = 0;

    for (unsigned row = 0; row < 2 && walk_line(&walk); row++) {
        for (struct item item; items_next(&walk.items, &item); items[row]++) {
            bool write = false;
            marks[row] += parse_mark(item.name, &write);
            writes += !row && write;
        }
    }
    return items[0] >= FEWEST_PAIRS && marks[0] == items[0] && writes && writes < marks[0] && items[1] == items[0] &&
           marks[1] < items[1];
}

/* 1,000 would be read as the pages 1 and 0. */
static bool has_thousands(struct cursor cursor)
{
    for (struct line line; cursor_next(&cursor, &line);) {
        struct span word, before = {line.text.at, line.text.at};
        for (struct span rest = line.text; next_field(&rest, &word); before = word)
            if (span_length(word) == 3 && *word.at == '0' && word.at == before.end + 1 && *before.end == ',' &&
                span_length(before) < 3 && span_length(before) && consists_of(before, isdigit) &&
                consists_of(word, isdigit))
                return true;
    }
    return false;
}

static void warn_of_table(struct trace_reader *reader)
{
    const struct outline outline = outline_of(reader->lines.cursor);
    char list[COLUMNS_LIST_BYTES];

    guess_columns(&reader->lines, &outline, list);
    warning(
        "%s is read as one string, but may be a table; if so, give --columns %s or the like, and if not, --format %s",
        reader->name, list, forms[reader->form].name);
}

/* A header of unknown names, or words in most rows, above or within rows of one width. */
static bool is_table_with_words(const struct trace_reader *reader, const struct contents *contents, unsigned rows)
{
    if (!contents->bad_lines || rows < 2)
        return false;
    const struct outline outline = outline_of(reader->lines.cursor);
    const bool headed = outline.heading.number && header_delimiter(&outline, outline.heading.text) != NO_DELIMITER &&
                        !memchr(outline.heading.text.at, ':', span_length(outline.heading.text));
    return outline.even && (outline.width > 1 ? headed || 2 * contents->bad_lines > rows
                                              : contents->first_is_bad && rows > FEWEST_PAIRS);
}

static bool check_grid(struct trace_reader *reader, const struct contents *contents)
{
    static struct grid grid;
    const char *const otherwise = reader->form == FORM_PAGES ? "If every item is a page, give --format pages"
                                                             : "If every item is an address, give --format addresses";

    fill_grid(reader, &grid, contents->bare_hex || reader->form == FORM_ADDRESSES);
    if (is_table_with_words(reader, contents, grid.rows))
        return refuse_table(reader, "this is a table of an unknown shape", NULL);
    if (has_row_of_another_kind(&grid))
        warning("every line of %s is read as pages, though one of the first two looks like times or flags",
                reader->name);
    if (has_short_first_line(&grid))
        warning("the short first line of %s is read as pages too; if it holds a count, put a # before it",
                reader->name);
    const enum grid_reading reading = grid_judge(&grid);
    if (reading == GRID_TABLE)
        return refuse_table(reader, "this is a table and not a reference string, since its columns differ in kind",
                            contents->bad_lines ? NULL : otherwise);
    if (reading == GRID_PERHAPS_TABLE && !contents->bad_lines)
        warn_of_table(reader);
    return true;
}

static bool check_items(struct trace_reader *reader, const struct contents *contents)
{
    const unsigned items = contents->evidence.numbers, *marks_at = contents->marks_at;
    const bool lone_word = items == 1 && contents->first_is_word && (contents->first_is_long || contents->first_is_bad);

    if (!reader->page_size && (lone_word || (items && contents->capital_words == items && items <= FEW_GROUPS)))
        return reader_fail(reader, "the digits or letters are joined, with nothing between them; " JOINED_ADVICE
                                   ", and if it is one number, --format pages");
    if (items >= 2 * FEWEST_PAIRS && (2 * marks_at[0] == items) != (2 * marks_at[1] == items))
        return refuse_ambiguous(reader, "R and W could be kinds (--format page-rw) or pages (--format pages)");
    if (reader->form == FORM_PAGES && has_only_pairs(reader))
        return refuse_ambiguous(reader, "each pair could be two pages (--format pages), or a row of a table; then put "
                                        "one on each line, and give --columns task,page or the like");
    if (reader->form == FORM_PAGES && has_thousands(reader->lines.cursor))
        return refuse_ambiguous(reader, "a comma could separate thousands (then remove those commas) or pages "
                                        "(--format pages)");
    if (reader->form == FORM_PAGES && 2 * contents->evidence.padded > items && !reader->page_size)
        return refuse_ambiguous(reader, "these zero-filled numbers could be pages (--format pages), decimal addresses "
                                        "(--page-size BYTES) or hexadecimal addresses (--format addresses)");
    if (!reader->page_size && reader->form == FORM_PAGES && items <= FEW_GROUPS && contents->long_numbers &&
        contents->long_numbers + 1 >= items)
        warning("each long number of %s is read as one page; " JOINED_ADVICE, reader->name);
    if (!reader->page_size && reader->form == FORM_PAGES && 2 * contents->zero_filled > items)
        warning("the zero-filled numbers of %s are read as pages; if they are addresses, give --page-size",
                reader->name);
    return true;
}

static bool refuse_first_word(struct trace_reader *reader)
{
    struct walk walk = walk_of(reader, reader->items.notation);
    struct item item = {0};

    reader->form = FORM_UNKNOWN;
    if (walk_line(&walk) && items_next(&walk.items, &item))
        reader->line = walk.line.number;
    return reader_expected(reader, "a reference, a CSV header with a page or address column, or a # comment",
                           item.name);
}

bool detect_string(struct trace_reader *reader)
{
    const struct contents contents = contents_of(reader);
    const struct evidence *items = &contents.evidence;
    const bool addresses = items->certain && 2 * (items->certain + items->padded) >= items->numbers;

    reader->form = contents.first_has_prefix || (addresses && contents.first_is_long) ? FORM_ADDRESSES : FORM_PAGES;
    if (reader->items.notation.kinds_below)
        return true;
    if (has_kinds_above(reader))
        return reader_fail(reader, "a row of R and W must stand below its row of pages, so swap the two");
    if (!check_grid(reader, &contents) || !check_items(reader, &contents))
        return false;
    return !contents.first_is_bad || refuse_first_word(reader);
}
