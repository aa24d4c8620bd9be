/* The parts of a line: fields, numbers, and the words for a read and a write. */
#ifndef TOOLS_TRACE_FIELDS_H
#define TOOLS_TRACE_FIELDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct span {
    const char *at, *end;
};

static inline size_t span_length(struct span span)
{
    return (size_t)(span.end - span.at);
}

/* Whether the span is one of the blank-separated `words`, in either letter case. */
bool span_among(struct span span, const char *words);

/* Blanks, commas, semicolons, bars, quotes and brackets all separate fields. */
extern const bool is_separator[256];

/* Takes the next field off the front of `rest`. False at the end of the line and at a # comment. */
static inline bool next_field(struct span *rest, struct span *field)
{
    const char *at = rest->at;

    while (at < rest->end && is_separator[(unsigned char)*at])
        at++;
    field->at = at;
    while (at < rest->end && !is_separator[(unsigned char)*at])
        at++;
    rest->at = field->end = at;
    if (field->at == at || *field->at != '#')
        return field->at < at;
    /* A spreadsheet's error value is a field, so that it is refused and not skipped. */
    if (span_among(*field, "#n/a #ref! #value! #div/0! #name? #num! #null!"))
        return true;
    field->end = field->at;
    rest->at = rest->end;
    return false;
}

/* One more than a hexadecimal digit's value, and 0 for any other character. */
extern const uint8_t hex_digit[256];

static inline bool has_hex_prefix(struct span field)
{
    return span_length(field) > 2 && field.at[0] == '0' && (field.at[1] | ' ') == 'x';
}

/* Both take numbers of up to 64 bits. */
bool parse_hex(struct span field, uint64_t *number);
bool parse_decimal(struct span field, uint64_t *number);

static inline bool is_letter(char character)
{
    return (character | ' ') >= 'a' && (character | ' ') <= 'z';
}

#define READ_OR_WRITE "r w rd wr read write"

/* R, W, read, write, load, store and the like. */
bool parse_kind(struct span field, bool *write);

/* Takes the w or r off the end of an item such as `2w`, and returns whether it was a w. */
bool take_mark(struct span *item);

#endif
