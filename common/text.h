/* Building text in a fixed buffer, without a C library. What does not fit is cut; the text stays terminated. */
#ifndef COMMON_TEXT_H
#define COMMON_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct text {
    char *bytes;
    size_t size, length;
};

struct text text_in(char *buffer, size_t size);
void text_add_char(struct text *text, char character);
void text_add(struct text *text, const char *string);
void text_add_number(struct text *text, uint64_t number);
void text_add_hex(struct text *text, uint32_t number); /* 0x and eight digits */

size_t text_length(const char *string);
bool text_equal(const char *a, const char *b);

/* The rest of `string` after `prefix`, or NULL. */
const char *text_after(const char *string, const char *prefix);

#endif
