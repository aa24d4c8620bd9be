/* Escaping, in two steps: bytes into harmless text, and text into markup. */
#include "tools/cli/printable.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "tools/cli/fail.h"

/* Whether XML allows a character beyond ASCII, and it neither controls a terminal nor reorders its neighbours. */
static bool is_harmless(uint32_t code)
{
    static const uint32_t harmful[][2] = {
        {0x80, 0x9f}, {0x2028, 0x202e}, {0x2066, 0x2069}, {0xd800, 0xdfff}, {0xfffe, 0xffff}, {0x110000, UINT32_MAX},
    };

    for (size_t i = 0; i < sizeof harmful / sizeof *harmful; i++)
        if (code >= harmful[i][0] && code <= harmful[i][1])
            return false;
    return true;
}

size_t printable_length(const char *bytes, size_t left, enum printable_lines lines)
{
    const unsigned char *at = (const unsigned char *)bytes;
    static const uint32_t least_code[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};

    if (*at < 0x7f)
        return *at >= ' ' || (lines == MANY_LINES && (*at == '\n' || *at == '\t'));
    const size_t length = *at >= 0xf0 ? 4 : *at >= 0xe0 ? 3 : 2;
    if (*at < 0xc0 || *at >= 0xf8 || length > left)
        return 0;
    uint32_t code = *at & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    return code >= least_code[length] && is_harmless(code) ? length : 0;
}

char *printable(const char *bytes, size_t length, enum printable_lines lines)
{
    char *text = allocate(length + 1, strlen("\\xHH")), *to = text;

    for (size_t i = 0; i < length;) {
        size_t kept = printable_length(bytes + i, length - i, lines);
        if (!kept)
            to += sprintf(to, "\\x%02x", (unsigned char)bytes[i++]);
        while (kept--)
            *to++ = bytes[i++];
    }
    return reallocate(text, (size_t)(to - text) + 1, 1);
}

void printable_into(char *text, size_t size, const char *bytes, size_t length)
{
    const char *const last = text + size - sizeof "\\xHH...";

    for (size_t i = 0; i < length;) {
        const size_t kept = printable_length(bytes + i, length - i, ONE_LINE);
        if (text > last) {
            text = stpcpy(text, "...");
            break;
        }
        text = kept ? mempcpy(text, bytes + i, kept) : text + sprintf(text, "\\x%02x", (unsigned char)bytes[i]);
        i += kept ? kept : 1;
    }
    *text = '\0';
}

void put_markup(FILE *stream, const char *text)
{
    static const char special[] = "<>&\"'";
    static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&#39;"};

    for (; *text; text++) {
        const char *found = strchr(special, *text);
        if (found)
            fputs(entities[found - special], stream);
        else
            fputc(*text, stream);
    }
}
