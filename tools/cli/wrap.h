/* Text that fits a terminal. */
#ifndef TOOLS_CLI_WRAP_H
#define TOOLS_CLI_WRAP_H

#include <stdio.h>

/* The columns that some UTF-8 takes, at one a character. */
int text_columns(const char *text, size_t length);

/* Ends a line that has reached `column` with these words. It goes on below that column past `width`, unless that is 0.
 */
void put_wrapped(FILE *out, const char *words, int column, int width);

#endif
