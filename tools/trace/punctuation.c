/* Translates by tables of code points. */
#include "tools/trace/punctuation.h"

#include <string.h>

#include "tools/cli/printable.h"

/* Each character from `first` to `last` becomes `ascii`. */
static const struct sign {
    uint32_t first, last;
    const char *ascii;
} signs[] = {
    /* Commas: Armenian, Arabic, Ethiopic, the low quote that looks like one, ideographic, and their small forms. */
    {0x055d, 0x055d, ","},
    {0x060c, 0x060c, ","},
    {0x061b, 0x061b, ","},
    {0x1363, 0x1364, ","},
    {0x201a, 0x201a, ","},
    {0x3001, 0x3001, ","},
    {0xfe10, 0xfe11, ","},
    {0xfe50, 0xfe51, ","},
    {0xfe54, 0xfe54, ","},
    {0xff64, 0xff64, ","},
    {0x037e, 0x037e, ","},
    /* Full stops and ellipses. */
    {0x0589, 0x0589, "."},
    {0x06d4, 0x06d4, "."},
    {0x0964, 0x0965, "."},
    {0x1362, 0x1362, "."},
    {0x3002, 0x3002, "."},
    {0xfe52, 0xfe52, "."},
    {0xff61, 0xff61, "."},
    {0x2025, 0x2026, "..."},
    {0x22ef, 0x22ef, "..."},
    /* Arrows, bullets, middle dots, the bars of a drawn table, quotes, and marks of direction. */
    {0x2190, 0x21ff, " "},
    {0x2794, 0x27bf, " "},
    {0x27f0, 0x27ff, " "},
    {0x2900, 0x297f, " "},
    {0x2b00, 0x2b0d, " "},
    {0x2b95, 0x2b95, " "},
    {0x00b7, 0x00b7, " "},
    {0x2022, 0x2023, " "},
    {0x2043, 0x2043, " "},
    {0x2219, 0x2219, " "},
    {0x22c5, 0x22c5, " "},
    {0x25a0, 0x25ff, " "},
    {0x30fb, 0x30fb, " "},
    {0xf0a7, 0xf0e8, " "},
    {0x2502, 0x2503, " "},
    {0x201e, 0x201e, " "},
    {0x2000, 0x200f, " "},
    /* Dashes, and the raised letters that mark a read or a write. */
    {0x2010, 0x2015, "-"},
    {0x2212, 0x2212, "-"},
    {0x02b3, 0x02b3, "r"},
    {0x1d3f, 0x1d3f, "r"},
    {0x02b7, 0x02b7, "w"},
    {0x1d42, 0x1d42, "w"},
    /* Brackets that do not come as neighbours. */
    {0x00ab, 0x00ab, "("},
    {0x00bb, 0x00bb, ")"},
};

/* Ranges in which opening and closing brackets alternate. */
static const uint32_t brackets[][2] = {
    {0x2039, 0x203a}, {0x207d, 0x207e}, {0x208d, 0x208e}, {0x2329, 0x232a}, {0x2768, 0x2775}, {0x27e6, 0x27ef},
    {0x2983, 0x2998}, {0x3008, 0x3011}, {0x3014, 0x301b}, {0xfe59, 0xfe5e}, {0xff5f, 0xff60}, {0xff62, 0xff63},
};

/* The zero of Arabic, Persian, Devanagari, Bengali, Thai and lowered digits. */
static const uint32_t zeros[] = {0x0660, 0x06f0, 0x0966, 0x09e6, 0x0e50, 0x2080};

enum { FULL_WIDTH_FIRST = 0xff01, FULL_WIDTH_LAST = 0xff5e };

/* Writes what stands for this character, if anything does. */
static char *translate(char *to, uint32_t code)
{
    if (code >= FULL_WIDTH_FIRST && code <= FULL_WIDTH_LAST) {
        *to = (char)('!' + (code - FULL_WIDTH_FIRST));
        return to + 1;
    }
    for (size_t i = 0; i < sizeof zeros / sizeof *zeros; i++) {
        if (code - zeros[i] <= 9) {
            *to = (char)('0' + (code - zeros[i]));
            return to + 1;
        }
    }
    for (size_t i = 0; i < sizeof brackets / sizeof *brackets; i++)
        if (code >= brackets[i][0] && code <= brackets[i][1])
            return mempcpy(to, &"()"[(code - brackets[i][0]) % 2], 1);
    for (const struct sign *sign = signs; sign < signs + sizeof signs / sizeof *signs; sign++)
        if (code >= sign->first && code <= sign->last)
            return mempcpy(to, sign->ascii, strlen(sign->ascii));
    return to;
}

static uint32_t code_of(const char *at, size_t length)
{
    uint32_t code = (unsigned char)*at & (0x7fU >> length);

    while (--length)
        code = code << 6 | ((unsigned char)*++at & 0x3fU);
    return code;
}

/* A byte that is no UTF-8 may be one of the quotes, bullets and dashes of Windows' code pages. */
static char from_code_page(char byte)
{
    if (strchr("\x91\x92\x93\x94\x95\xb7", byte))
        return ' ';
    return (char)(strchr("\x96\x97", byte) ? '-' : byte);
}

/* The length of an arrow such as -> or ==> here, or 0. */
static size_t arrow_length(const char *at, const char *end)
{
    size_t length = 0;

    while (at + length < end && length < 3 && (at[length] == '-' || at[length] == '='))
        length++;
    return length && at + length < end && at[length] == '>' ? length + 1 : 0;
}

static char *replace_arrows(char *text, const char *end)
{
    char *to = text;

    for (const char *at = text; at < end;) {
        const size_t arrow = arrow_length(at, end);
        *to++ = (char)(arrow ? ' ' : *at == '<' ? '(' : *at == '>' ? ')' : *at);
        at += arrow ? arrow : 1;
    }
    return to;
}

char *punctuation_to_ascii(char *to, struct span text)
{
    char *const start = to;

    while (text.at < text.end) {
        const bool ascii = !(*text.at & 0x80);
        const size_t length = ascii ? 0 : printable_length(text.at, span_length(text), ONE_LINE);
        if (!length) {
            *to++ = (char)(ascii ? *text.at : from_code_page(*text.at));
            text.at++;
            continue;
        }
        char *end = translate(to, code_of(text.at, length));
        to = end > to ? end : mempcpy(to, text.at, length);
        text.at += length;
    }
    return replace_arrows(start, to);
}
