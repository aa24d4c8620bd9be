#include "tools/cli/csv.h"

#include <string.h>

/* A spreadsheet takes a cell that starts with = + - or @ for a formula, unless an apostrophe comes first. */
void put_csv_text(FILE *out, const char *text)
{
    const char first = text[strspn(text, " ")];

    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", out);
    for (; *text; text++)
        fprintf(out, *text == '"' ? "\"%c" : "%c", *text);
    fputc('"', out);
}
