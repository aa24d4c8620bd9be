#include "tools/cli/wrap.h"

#include <string.h>

int text_columns(const char *text, size_t length)
{
    int columns = 0;

    for (size_t i = 0; i < length; i++)
        columns += (text[i] & 0xc0) != 0x80;
    return columns;
}

void put_wrapped(FILE *out, const char *words, int column, int width)
{
    for (int used = column; *words;) {
        const size_t length = strcspn(words, " ");
        const int columns = text_columns(words, length);
        if (width && used > column && used + 1 + columns > width) {
            fprintf(out, "\n%*s", column, "");
            used = column;
        }
        fprintf(out, "%s%.*s", used > column ? " " : "", (int)length, words);
        used += (used > column) + columns;
        words += length + (words[length] == ' ');
    }
    fputc('\n', out);
}
