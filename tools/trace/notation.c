/* Splits a line of a reference string into pages and their marks. */
#include "tools/trace/notation.h"

#include <string.h>

#include "tools/trace/punctuation.h"

enum { FEWEST_DASHES = 3, FEWEST_LABELLED = 3 };

/* A label with a colon needs one of the first. One without may hold nothing but these and the others. */
#define LABEL_WORDS "reference references referenced refs ref string sequence stream trace page pages accesses requests"
#define KIND_LABEL_WORDS "r/w rw read/write access kind type op operation mode"
#define OTHER_LABEL_WORDS "the of or memory virtual number read write"

static bool is_one_of(char character, const char *set)
{
    return character && strchr(set, character);
}

/* ---- What surrounds the list ---- */

static void skip_separators(struct span *text)
{
    while (text->at < text->end && is_separator[(unsigned char)*text->at])
        text->at++;
}

static size_t count_fields(struct span text)
{
    size_t count = 0;

    for (struct span field; next_field(&text, &field);)
        count++;
    return count;
}

static void drop_comment(struct span *text)
{
    struct span rest = *text, field;

    while (next_field(&rest, &field))
        continue;
    text->end = field.at;
}

static void drop_bullet(struct items *items)
{
    struct span rest = items->line, field;

    if ((items->bullets || !items->lines) && next_field(&rest, &field) && span_among(field, "- * +")) {
        items->bullets = true;
        items->line = rest;
    }
}

/* "Reference string:" or "w =". What is left must be a list, since "Pages: 8" gives their number. */
static bool drop_label_with_colon(struct span *line, const char *words)
{
    const char *colon = line->at;
    bool known = false;

    while (colon < line->end && !is_one_of(*colon, ":=0123456789"))
        colon++;
    if (colon == line->end || is_digit(*colon))
        return false;
    struct span label = {line->at, colon}, list = {colon + 1, line->end}, word;
    const bool symbol = *colon == '=' && count_fields(label) == 1;
    while (next_field(&label, &word))
        known |= span_among(word, words);
    const size_t count = count_fields(list);
    if (!(known || symbol) || (count && count < FEWEST_LABELLED))
        return false;
    *line = list;
    return true;
}

static void drop_label(struct span *line, const char *words)
{
    struct span rest = *line, list = *line, word;
    bool known = false;

    if (drop_label_with_colon(line, words))
        return;
    while (next_field(&rest, &word) && (span_among(word, words) || span_among(word, OTHER_LABEL_WORDS))) {
        known |= span_among(word, words);
        list = span_among(word, words) || span_among(word, "number") ? rest : list;
    }
    const size_t count = known ? count_fields(list) : 0;
    if (known && (!count || count >= FEWEST_LABELLED))
        *line = list;
}

/* "1) 7 0 1" or "(a) 7 0 1". The number would pass for a page. */
static void refuse_numbering(struct items *items)
{
    struct span rest = items->line, first, second;

    if (!next_field(&rest, &first) || first.end == rest.end || *first.end != ')' || !next_field(&rest, &second))
        return;
    const struct span gap = {first.end + 1, second.at};
    if (!span_length(gap) || span_length(first) > 2 || *gap.at != ' ' || count_fields(rest) < 2)
        return;
    if (second.end < rest.end && *second.end == ')')
        return;
    items->culprit = (struct span){first.at, first.end + 1};
    items->problem = "looks like the number of a question; give the string without it";
}

/* The dots at either end: a full stop, or an ellipsis. True if the line ends in an ellipsis. */
static bool drop_dots(struct items *items)
{
    struct span *line = &items->line, front = *line;
    size_t dots = 0;

    skip_separators(&front);
    if (!items->lines && span_length(front) > 3 && memcmp(front.at, "...", 3) == 0)
        line->at = front.at + 3;
    for (const char *at = line->end; at > line->at; at--) {
        if (at[-1] == '.' || at[-1] == '\x85') {
            if (at[-1] == '\x85' && at - 1 > line->at && at[-2] & 0x80)
                break;
            dots += at[-1] == '.' ? 1 : 3; /* the ellipsis of Windows' code pages */
            line->end = at - 1;
        } else if (!is_separator[(unsigned char)at[-1]]) {
            break;
        }
    }
    return dots > 1;
}

/* 7-0-1-2 is a list when every gap is the same dash. Fewer could be a range or a date, and 7 -1 holds a sign. */
static void blank_dashes(char *at, const char *end)
{
    struct span rest = {at, end}, field;
    size_t alone = 0, within = 0, fields = 0;

    for (; next_field(&rest, &field); fields++) {
        const bool dash = span_length(field) == 1 && *field.at == '-';
        if (dash != (fields % 2 == 1) || (!dash && (*field.at == '-' || field.end[-1] == '-')))
            return;
        alone += dash;
        for (const char *in = field.at; !dash && in < field.end; in++)
            within += *in == '-';
    }
    if (fields == 1 ? within < FEWEST_DASHES : alone < FEWEST_DASHES - 1 || within || fields % 2 == 0)
        return;
    for (; at < end; at++)
        *at = (char)(*at == '-' ? ' ' : *at);
}

/* Most lines of a long trace have nothing around or between their items that needs a closer look. */
static bool is_bare_list(struct span line)
{
    for (const char *at = line.at; at < line.end; at++)
        if (!is_digit(*at) && *at != ' ' && *at != ',' && *at != '\t' && !is_letter(*at))
            return false;
    return true;
}

static bool trim_line(struct items *items)
{
    const bool of_kinds = items->notation.kinds_below && items->lines % 2;

    drop_comment(&items->line);
    items->line = (struct span){items->scratch, punctuation_to_ascii(items->scratch, items->line)};
    drop_bullet(items);
    if (of_kinds || !items->lines || items->notation.kinds_below)
        drop_label(&items->line, of_kinds ? KIND_LABEL_WORDS : LABEL_WORDS);
    if (!items->notation.lenient)
        refuse_numbering(items);
    const bool ellipsis = drop_dots(items);
    blank_dashes(items->scratch + (items->line.at - items->scratch), items->line.end);
    return ellipsis && (of_kinds || !items->notation.kinds_below);
}

void items_start(struct items *items, struct span line)
{
    const bool ended = items->ended;

    items->line = line;
    items->problem = NULL;
    items->bare = items->lines && !items->notation.kinds_below && is_bare_list(line);
    if (!items->bare)
        items->ended |= trim_line(items);
    items->rest = items->line;
    skip_separators(&items->rest);
    items->lines += span_length(items->rest) != 0;
    if (ended && span_length(items->rest)) {
        items->culprit = (struct span){"...", &"..."[3]};
        items->problem = "on the line before leaves pages out; write them all";
    }
}

/* ---- Items ---- */

bool parse_mark(struct span word, bool *write)
{
    return parse_kind(word, write) && (span_length(word) > 1 || span_among(word, "r w"));
}

/* The nearest character in this direction that is neither a blank nor a quote, or NUL. */
static char sign_before(const struct items *items, const char *at)
{
    while (at > items->line.at && is_one_of(at[-1], " \t'\""))
        at--;
    return (char)(at > items->line.at ? at[-1] : '\0');
}

static char sign_after(const struct items *items, const char *at)
{
    while (at < items->line.end && is_one_of(*at, " \t'\""))
        at++;
    return (char)(at < items->line.end ? *at : '\0');
}

/* Makes an item of two words, if one of them is a mark. */
static bool join(const struct items *items, struct span first, struct span second, struct item *item)
{
    bool first_writes, second_writes = span_among(second, "m");
    const bool first_marks = parse_mark(first, &first_writes);
    const bool second_marks = second_writes || parse_mark(second, &second_writes);

    item->mark_first = first_marks && (items->notation.kind_first || !second_marks);
    if (!item->mark_first && !second_marks)
        return false;
    item->name = item->mark_first ? second : first;
    item->write = item->mark_first ? first_writes : second_writes;
    return true;
}

/* 3(w), w(3) or (3, w) */
static bool take_brackets(struct items *items, struct span first, struct item *item)
{
    struct span rest = items->rest, second;

    if (!next_field(&rest, &second) || !is_one_of(sign_after(items, second.end), ")]}"))
        return false;
    const char gap = sign_after(items, first.end);
    const bool pair = is_one_of(sign_before(items, first.at), "([{") && !is_one_of(gap, "([{)]}");
    if (pair ? !items->notation.pairs : !is_one_of(gap, "([{"))
        return false;
    if (join(items, first, second, item)) {
        item->mark = pair ? MARK_IN_PAIR : MARK_IN_BRACKETS;
        items->rest = rest;
        return true;
    }
    if (!pair && !items->notation.lenient) {
        items->culprit = (struct span){first.at, second.end + 1};
        items->problem = "has no mark in its brackets; expected r or w, as in 3(w)";
    }
    return false;
}

/* 3:w, W-3, 3w or W3 */
static void take_joined_mark(const struct items *items, struct span word, struct item *item)
{
    const char *sign = items->bare ? word.end : word.at + 1;

    item->mark = MARK_JOINED;
    while (sign < word.end - 1 && !is_one_of(*sign, ":/-_^="))
        sign++;
    if (sign < word.end - 1 && join(items, (struct span){word.at, sign}, (struct span){sign + 1, word.end}, item))
        return;
    item->name = word;
    item->mark_first = items->notation.kind_first && span_length(word) > 1 &&
                       parse_kind((struct span){word.at, word.at + 1}, &item->write);
    if (item->mark_first)
        item->name.at++;
    else
        item->write = take_mark(&item->name);
    if (span_length(item->name) == span_length(word))
        item->mark = UNMARKED;
}

/* As in "page 7, page 0 and page 1". */
static bool is_filler(struct span word, struct span rest)
{
    struct span next;

    if (span_length(word) <= 2 || !is_letter(*word.at))
        return false;
    return span_among(word, "and") || (span_among(word, "page") && next_field(&rest, &next));
}

bool items_next(struct items *items, struct item *item)
{
    struct span word;

    do {
        if (items->problem || !next_field(&items->rest, &word))
            return false;
    } while (is_filler(word, items->rest));
    if (!items->bare && take_brackets(items, word, item))
        return true;
    if (!items->bare && memmem(word.at, span_length(word), "..", 2)) {
        items->culprit = word;
        items->problem = "leaves pages out; write them all";
    }
    take_joined_mark(items, word, item);
    return !items->problem;
}
