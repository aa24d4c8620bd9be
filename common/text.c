#include "common/text.h"

struct text text_in(char *buffer, size_t size)
{
    buffer[0] = '\0';
    return (struct text){buffer, size, 0};
}

void text_add_char(struct text *text, char character)
{
    if (text->length + 1 < text->size) {
        text->bytes[text->length++] = character;
        text->bytes[text->length] = '\0';
    }
}

void text_add(struct text *text, const char *string)
{
    while (*string)
        text_add_char(text, *string++);
}

void text_add_number(struct text *text, uint64_t number)
{
    char digits[20];
    size_t count = 0;

    do
        digits[count++] = (char)('0' + number % 10);
    while ((number /= 10) != 0);
    while (count)
        text_add_char(text, digits[--count]);
}

void text_add_hex(struct text *text, uint32_t number)
{
    text_add(text, "0x");
    for (int shift = 28; shift >= 0; shift -= 4)
        text_add_char(text, "0123456789abcdef"[number >> shift & 15]);
}

size_t text_length(const char *string)
{
    size_t length = 0;

    while (string[length])
        length++;
    return length;
}

const char *text_after(const char *string, const char *prefix)
{
    while (*prefix)
        if (*string++ != *prefix++)
            return NULL;
    return string;
}

bool text_equal(const char *a, const char *b)
{
    const char *rest = text_after(a, b);

    return rest && !*rest;
}
