/* The parts of a line: fields, numbers, and the words for a read and a write. */
#include "tools/trace/fields.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const bool is_separator[256] = {
    [' '] = true,  ['\t'] = true, ['\f'] = true, ['\v'] = true, [','] = true, [';'] = true, ['|'] = true, ['"'] = true,
    ['\''] = true, ['['] = true,  [']'] = true,  ['{'] = true,  ['}'] = true, ['('] = true, [')'] = true,
};

const uint8_t hex_digit[256] = {
    ['0'] = 1,  ['1'] = 2,  ['2'] = 3,  ['3'] = 4,  ['4'] = 5,  ['5'] = 6,  ['6'] = 7,  ['7'] = 8,
    ['8'] = 9,  ['9'] = 10, ['a'] = 11, ['b'] = 12, ['c'] = 13, ['d'] = 14, ['e'] = 15, ['f'] = 16,
    ['A'] = 11, ['B'] = 12, ['C'] = 13, ['D'] = 14, ['E'] = 15, ['F'] = 16,
};

/* FNV-1a, with its upper half folded in. */
uint64_t span_hash(struct span span)
{
    uint64_t hash = 0xcbf29ce484222325;

    for (const char *at = span.at; at < span.end; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001b3;
    return hash ^ hash >> 32;
}

bool span_among(struct span span, const char *words)
{
    while (*words) {
        const size_t length = strcspn(words, " ");
        if (length == span_length(span) && strncasecmp(span.at, words, length) == 0)
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

bool parse_hex(struct span field, uint64_t *number)
{
    uint64_t value = 0;

    for (const char *at = field.at + (has_hex_prefix(field) ? 2 : 0); at < field.end; at++) {
        const unsigned digit = hex_digit[(unsigned char)*at];
        if (!digit || value >> 60)
            return false;
        value = value << 4 | (digit - 1);
    }
    *number = value;
    return field.at < field.end;
}

bool parse_decimal(struct span field, uint64_t *number)
{
    uint64_t value = 0;

    for (const char *at = field.at; at < field.end; at++) {
        const unsigned digit = (unsigned)(*at - '0');
        if (digit > 9 || __builtin_mul_overflow(value, 10, &value) || __builtin_add_overflow(value, digit, &value))
            return false;
    }
    *number = value;
    return field.at < field.end;
}

bool is_number(struct span field)
{
    const char *at = field.at;
    uint64_t number;

    while (at < field.end && is_letter(*at))
        at++;
    return (at < field.end || span_length(field) >= WIDE_DIGITS) && parse_hex(field, &number);
}

enum name_class name_class(struct span field)
{
    struct span digits = field;
    uint64_t number;

    if (parse_decimal(field, &number))
        return NAME_NUMBER;
    while (digits.at < field.end && is_letter(*digits.at))
        digits.at++;
    if (digits.at == field.at || span_length(field) > LONGEST_NAME)
        return NAME_BAD;
    if (span_length(field) == 1)
        return NAME_LETTER;
    digits.at += digits.at < field.end && *digits.at == '_';
    return parse_decimal(digits, &number) ? NAME_NUMBERED : NAME_BAD;
}

struct span in_capitals(struct span name, char copy[LONGEST_NAME])
{
    for (size_t i = 0; i < span_length(name); i++)
        copy[i] = (char)toupper((unsigned char)name.at[i]);
    return (struct span){copy, copy + span_length(name)};
}

bool parse_kind(struct span field, bool *write)
{
    if (span_length(field) == 1) {
        const int letter = *field.at | ' ';
        *write = letter == 'w' || letter == 's' || letter == 'm';
        return is_letter(*field.at) && (*write || letter == 'r' || letter == 'l' || letter == 'i');
    }
    *write = span_among(field, "write wr store st modify");
    return *write || span_among(field, "read rd load ld fetch ifetch");
}

static bool contains(struct span field, const char *part)
{
    for (; span_length(field) >= strlen(part); field.at++)
        if (strncasecmp(field.at, part, strlen(part)) == 0)
            return true;
    return false;
}

bool parse_access(struct span field, bool *write)
{
    if (parse_kind(field, write))
        return true;
    *write = span_among(field,
                        "set put add replace cas append prepend incr decr insert update ws wm wsm wfs wfsm p_mem_wr") ||
             contains(field, "mem-stores");
    return *write || span_among(field, "get gets rs ra rm rsm ram p_mem_rd p_fetch") || contains(field, "mem-loads");
}

bool take_mark(struct span *item)
{
    const int mark = span_length(*item) > 1 ? item->end[-1] | ' ' : 0;

    item->end -= mark == 'w' || mark == 'r';
    return mark == 'w';
}
