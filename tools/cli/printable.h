/* Keeping a task's bytes, and names that users chose, as mere text on a terminal and in HTML, XML and JSON. */
#ifndef TOOLS_CLI_PRINTABLE_H
#define TOOLS_CLI_PRINTABLE_H

#include <stdio.h>

enum printable_lines { ONE_LINE, MANY_LINES };

/* A new string of valid UTF-8, with \xHH for each byte of a control character or of anything else. */
char *printable(const char *bytes, size_t length, enum printable_lines lines);

/* The same on one line, in a buffer of at least 8 bytes. What does not fit is shown as three dots. */
void printable_into(char *text, size_t size, const char *bytes, size_t length);

/* The bytes of the first character, or 0 when it would be escaped. */
size_t printable_length(const char *bytes, size_t left, enum printable_lines lines);

/* Writes a string from printable() as the text of an element or attribute. */
void put_markup(FILE *stream, const char *text);

#endif
