/* Settles the notation of a reference string, and makes sure that it is one: not a table, and not joined digits. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/trace/grid.h"
#include "tools/trace/guess.h"
#include "tools/trace/reader.h"

enum { SHORT_NAME = 3, FEWEST_JOINED = 4, FEW_GROUPS = 6, FEWEST_PAIRS = 3, FEWEST_IN_A_ROW = 6 };

/* Goes through the items of the buffered lines. */
struct walk {
    struct cursor cursor;
    struct items items;
    struct line line;
};

static struct walk walk_of(struct trace_reader *reader, struct notation notation)
{
    return (struct walk){.cursor = reader->lines.cursor, .items = {.notation = notation, .scratch = reader->scratch}};
}

/* It passes over a line that has only a label. */
static bool walk_line(struct walk *walk)
{
    do {
        if (!cursor_next(&walk->cursor, &walk->line))
            return false;
        items_start(&walk->items, walk->line.text);
    } while (!span_length(walk->items.rest));
    return true;
}

/* ---- The notation ---- */

static size_t count_marks(struct span text, size_t *words)
{
    size_t marks = 0;
    bool write;

    *words = 0;
    for (struct span word; next_field(&text, &word); ++*words)
        marks += parse_mark(word, &write);
    return marks;
}

/* Lines of pages alternate with lines of only R and W. Two lines that are both short could be anything. */
static bool has_kinds_below(struct trace_reader *reader)
{
    struct walk walk = walk_of(reader, (struct notation){.kinds_below = true, .lenient = true});
    size_t words, first_words = 0;
    bool found = false;

    for (unsigned row = 0; row < SAMPLED_ROWS && walk_line(&walk); row++) {
        const size_t marks = count_marks(walk.items.rest, &words);
        if (row % 2 ? marks < words : marks == words && !row)
            return found && row > 2 && first_words >= FEWEST_IN_A_ROW;
        first_words = row ? first_words : words;
        found |= row == 1 && words >= FEWEST_PAIRS + (words != first_words);
    }
    return found;
}

struct styles {
    unsigned items, numbers, in_pairs, paired_numbers;
    unsigned mark_first;                   /* beyond doubt: w(3) or W:3 */
    unsigned before_number[UINT8_MAX + 1]; /* by the letter of R4 or W3 */
    unsigned before_letter, either;        /* Ra; Rw */
};

static void add_style(struct styles *styles, const struct item *item)
{
    const struct span first = {item->name.at, item->name.at + 1}, rest = {first.end, item->name.end};
    const bool marks = span_among(first, "r w");

    styles->items++;
    styles->numbers += name_class(item->name) == NAME_NUMBER && item->mark == UNMARKED;
    styles->in_pairs += item->mark == MARK_IN_PAIR;
    styles->paired_numbers += item->mark == MARK_IN_PAIR && name_class(item->name) != NAME_LETTER;
    styles->mark_first += item->mark_first;
    styles->either += marks && item->mark == MARK_JOINED && !span_length(rest);
    if (item->mark != UNMARKED)
        return;
    styles->before_number[(unsigned char)(*first.at | ' ')] += is_letter(*first.at) && name_class(rest) == NAME_NUMBER;
    styles->before_letter += marks && name_class(rest) == NAME_LETTER;
}

static bool puts_kind_first(const struct styles *styles)
{
    const unsigned *letters = styles->before_number, read_write = letters['r'] + letters['w'];

    return styles->mark_first || (read_write && read_write + styles->numbers == styles->items) ||
           (letters['l'] && letters['s'] && letters['l'] + letters['s'] == styles->items) ||
           (styles->before_letter && styles->before_letter + styles->either == styles->items);
}

void detect_notation(struct trace_reader *reader)
{
    struct notation *notation = &reader->items.notation;
    struct styles styles = {0};

    notation->lenient = reader->named_form;
    notation->kinds_below = has_kinds_below(reader);
    for (struct walk walk = walk_of(reader, (struct notation){.pairs = true, .lenient = true}); walk_line(&walk);)
        for (struct item item; items_next(&walk.items, &item);)
            add_style(&styles, &item);
    notation->pairs = styles.paired_numbers || styles.in_pairs == styles.items;
    notation->kind_first = !notation->kinds_below && puts_kind_first(&styles) &&
                           (notation->pairs || styles.mark_first != styles.in_pairs || !styles.in_pairs);
    if (!notation->kind_first && styles.before_number['r'] && styles.before_number['w'])
        warning("%s has other names beside those with R and W, so R4 and W4 are read as two pages", reader->name);
}

static bool is_hex_address(struct span name)
{
    struct evidence evidence = {0};

    evidence_add(&evidence, name);
    return has_hex_prefix(name) || (span_length(name) > SHORT_NAME && evidence_shows_addresses(&evidence));
}

bool starts_with_marked_pages(struct trace_reader *reader)
{
    struct walk walk = walk_of(reader, reader->items.notation);
    struct item item;

    if (!walk_line(&walk) || !items_next(&walk.items, &item))
        return false;
    return reader->items.notation.kinds_below || (item.mark >= MARK_IN_BRACKETS && !is_hex_address(item.name));
}

/* ---- What the items have in common ---- */

enum { CLASS_NUMBER, CLASS_PREFIXED, CLASS_LETTER, CLASS_NAME, CLASS_OTHER };

struct contents {
    struct evidence evidence;
    unsigned marks_at[2];   /* lone R and W, at even and at odd positions */
    unsigned long_numbers;  /* that have WIDE_DIGITS */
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

static void fill_grid(struct trace_reader *reader, struct grid *grid, bool hexadecimal)
{
    struct walk walk = walk_of(reader, reader->items.notation);

    walk.items.notation.lenient = true;
    for (grid->rows = 0; grid->rows < SAMPLED_ROWS && walk_line(&walk); grid->rows++) {
        const unsigned row = grid->rows;
        unsigned column = 0;
        for (struct item item; items_next(&walk.items, &item); column++)
            if (column < GRID_COLUMNS)
                grid->class[column][row] = classify(item.name, hexadecimal, &grid->value[column][row]);
        grid->length[row] = column;
    }
}

/* ---- Doubts ---- */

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

    fill_grid(reader, &grid, contents->bare_hex);
    if (is_table_with_words(reader, contents, grid.rows))
        return refuse_table(reader, "this is a table of an unknown shape", NULL);
    if (has_row_of_another_kind(&grid))
        warning("every line of %s is read as pages, though one of the first two looks like times or flags",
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
    if (reader->form == FORM_PAGES && has_thousands(reader->lines.cursor))
        return refuse_ambiguous(reader, "a comma could separate thousands (then remove those commas) or pages "
                                        "(--format pages)");
    if (reader->form == FORM_PAGES && 2 * contents->evidence.padded > items && !reader->page_size)
        return refuse_ambiguous(reader, "these zero-filled numbers could be pages (--format pages), decimal addresses "
                                        "(--page-size BYTES) or hexadecimal addresses (--format addresses)");
    if (!reader->page_size && reader->form == FORM_PAGES && items <= FEW_GROUPS && contents->long_numbers &&
        contents->long_numbers + 1 >= items)
        warning("each long number of %s is read as one page; " JOINED_ADVICE, reader->name);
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
    if (!check_grid(reader, &contents) || !check_items(reader, &contents))
        return false;
    return !contents.first_is_bad || refuse_first_word(reader);
}
