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

uint64_t span_hash(struct span span);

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

static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

enum { WIDE_DIGITS = 8, LONGEST_NAME = 32 };

/* A number in either base. Words such as "face" are not, unless they have WIDE_DIGITS. */
bool is_number(struct span field);

/* The ways to name a page: 7, B or P4. */
enum name_class { NAME_BAD, NAME_NUMBER, NAME_LETTER, NAME_NUMBERED };

enum name_class name_class(struct span field);

/* A copy of a name that is not NAME_BAD. */
struct span in_capitals(struct span name, char copy[LONGEST_NAME]);

#define READ_OR_WRITE "r w rd wr read write"

/* R, W, read, write, load, store and the like. */
bool parse_kind(struct span field, bool *write);

/* The same, and the words of other tools: get and set, blktrace's WS, and perf's cpu/mem-stores/P. */
bool parse_access(struct span field, bool *write);

/* Takes the w or r off the end of an item such as `2w`, and returns whether it was a w. */
bool take_mark(struct span *item);

#endif
