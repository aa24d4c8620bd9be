/* Splitting and quoting words by the shell's rules. */
#include "tools/cli/shell.h"

#include <ctype.h>
#include <string.h>

static bool is_blank(char character)
{
    return isspace((unsigned char)character);
}

static bool escapes_next(const char *at, char quote)
{
    return at[0] == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])));
}

bool shell_split(char *text, struct words *words)
{
    for (char *from = text, *to = text;;) {
        char quote = 0;
        while (is_blank(*from))
            from++;
        if (!*from)
            return true;
        words_add(words, to);
        for (; *from && (quote || !is_blank(*from)); from++) {
            if (escapes_next(from, quote))
                *to++ = *++from;
            else if (*from == quote)
                quote = 0;
            else if (!quote && (*from == '\'' || *from == '"'))
                quote = *from;
            else
                *to++ = *from;
        }
        if (quote)
            return false;
        from += *from != '\0';
        *to++ = '\0';
    }
}

void shell_print(FILE *stream, const char *word)
{
    bool plain = *word != '\0';

    for (const char *at = word; *at; at++)
        plain = plain && (isalnum((unsigned char)*at) || strchr("-_=+:,./@%", *at));
    if (plain) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    }
    fputc('\'', stream);
}
