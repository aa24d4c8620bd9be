/* Settles where the marks of a reference string stand: behind its pages, before them, or on the line below. */
#include "tools/cli/fail.h"
#include "tools/trace/walk.h"

enum { SHORT_NAME = 3, FEWEST_PAIRS = 3, FEWEST_IN_A_ROW = 6 };

static size_t count_marks(struct span text, size_t *words)
{
    size_t marks = 0;
    bool write;

    *words = 0;
    for (struct span word; next_field(&text, &word); ++*words)
        marks += parse_mark(word, &write);
    return marks;
}

/* Lines of pages alternate with lines of only R and W. A short line of them below letters could be more pages. */
static bool has_kinds_below(struct trace_reader *reader)
{
    struct walk walk = walk_of(reader, (struct notation){.kinds_below = true, .lenient = true});
    size_t words, first_words = 0;
    bool found = false, has_digit = false;

    for (unsigned row = 0; row < SAMPLED_ROWS && walk_line(&walk); row++) {
        const size_t marks = count_marks(walk.items.rest, &words);
        if (row % 2 ? marks < words : marks == words && !row)
            return found && row > 2 && first_words >= FEWEST_IN_A_ROW;
        first_words = row ? first_words : words;
        found |= row == 1 && words + has_digit >= FEWEST_PAIRS + (words != first_words);
        has_digit = !row && is_digit(*walk.items.rest.at);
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
    if (reader->items.notation.kinds_below || item.mark < MARK_IN_BRACKETS)
        return reader->items.notation.kinds_below;
    if (!is_hex_address(item.name))
        return true;
    do { /* bare addresses, and those that a size follows, are records */
        if (!has_hex_prefix(item.name))
            return false;
    } while (items_next(&walk.items, &item));
    return true;
}
