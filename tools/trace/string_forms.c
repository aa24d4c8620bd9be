/* Reads the lines of a reference string, a list of addresses, or joined digits. */
#include <ctype.h>

#include "tools/trace/reader.h"

static bool finish_line(struct trace_reader *reader)
{
    const struct items *items = &reader->items;

    return !items->problem || reader_quote(reader, items->culprit, items->problem);
}

/* The marks of the row above, whose references are still in the batch. */
static bool read_kinds(struct trace_reader *reader)
{
    reference_t *above = reader->batch + reader->count - reader->unmarked;
    struct span rest = reader->items.line;
    size_t count = 0;
    bool write;

    for (struct span word; next_field(&rest, &word); count++) {
        if (!parse_mark(word, &write))
            return reader_expected(reader, "R or W, for the pages on the line above", word);
        if (count < reader->unmarked)
            above[count] |= write;
    }
    if (count != reader->unmarked)
        return reader_fail(reader, "expected R or W for each of the %zu pages on the line above, but found %zu",
                           reader->unmarked, count);
    reader->unmarked = 0;
    return true;
}

bool read_string(struct trace_reader *reader, struct span text)
{
    const size_t before = reader->count;
    struct span rest = text, first;
    struct item item;

    if (span_length(text) > MAX_LINE_BYTES && next_field(&rest, &first) && span_length(first) > MAX_LINE_BYTES)
        return reader_fail(reader, "an item is longer than %d bytes, which is the limit; " JOINED_ADVICE,
                           MAX_LINE_BYTES);
    items_start(&reader->items, text);
    if (reader->unmarked)
        return finish_line(reader) && read_kinds(reader);
    while (items_next(&reader->items, &item))
        if (!(reader->form == FORM_PAGES ? add_page : add_hex_address)(reader, item.name, item.write))
            return false;
    if (reader->items.notation.kinds_below)
        reader->unmarked = reader->count - before;
    return finish_line(reader);
}

static bool add_characters(struct trace_reader *reader, struct span word)
{
    for (const char *at = word.at; at < word.end; at++) {
        if (!isalnum((unsigned char)*at))
            return reader_expected(reader, "a digit or a letter", (struct span){at, word.end});
        if (!add_page(reader, (struct span){at, at + 1}, false))
            return false;
    }
    return true;
}

/* Every letter is a page here, so a mark needs its brackets: 12(w)3. */
bool read_joined(struct trace_reader *reader, struct span text)
{
    const size_t before = reader->count;
    struct items *items = &reader->items;
    bool write;

    items_start(items, text);
    for (struct span word; !items->problem && next_field(&items->rest, &word);) {
        const bool bracketed = reader->count > before && word.at[-1] == '(' && word.end < items->line.end;
        if (bracketed && *word.end == ')' && parse_mark(word, &write))
            reader->batch[reader->count - 1] |= write;
        else if (!add_characters(reader, word))
            return false;
    }
    return finish_line(reader);
}
