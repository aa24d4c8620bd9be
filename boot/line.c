#include "boot/line.h"

static bool is_blank(char character)
{
    return character == ' ' || character == '\t' || character == '\n' || character == '\r';
}

/* Turns a line into its words, in place. False when a quote is left open. */
static bool split(char *line, struct strings *words)
{
    char *to = line, quote = 0;
    bool in_word = false;

    for (const char *from = line; *from; from++) {
        if (!quote && is_blank(*from)) {
            if (in_word)
                *to++ = '\0';
            in_word = false;
            continue;
        }
        in_word = true;
        if (*from == '\\' && from[1] && quote != '\'')
            *to++ = *++from;
        else if (*from == quote)
            quote = 0;
        else if (!quote && (*from == '"' || *from == '\''))
            quote = *from;
        else
            *to++ = *from;
    }
    if (in_word)
        *to++ = '\0';
    *words = (struct strings){line, (uint32_t)(to - line)};
    return !quote;
}

static bool refuse(struct text *error, const char *before, const char *word, const char *after)
{
    text_add(error, before);
    text_add(error, word);
    text_add(error, after);
    return false;
}

bool boot_line_parse(char *line, struct options *options, task_handler *on_task, struct text *error)
{
    struct strings words, arguments;

    if (!split(line, &words))
        return refuse(error, "the boot line has a quote that is not closed", "", "");
    for (char *word = line, *next = NULL; word < line + words.size; word = next) {
        next = word + text_length(word) + 1;
        if (text_equal(word, "--")) {
            if (next == line + words.size)
                return refuse(error, "a program must follow '--'", "", "");
            on_task((struct strings){next, (uint32_t)(line + words.size - next)});
            break;
        }
        char *value = word;
        while (*value && *value != '=')
            value++;
        if (!*value)
            return refuse(error, "'", word, "' is not NAME=VALUE; a program goes after '--' or in task=\"...\"");
        *value++ = '\0';
        if (!text_equal(word, "task")) {
            if (!options_set(options, word, value, error))
                return false;
        } else if (split(value, &arguments) && arguments.size) {
            on_task(arguments);
        } else {
            return refuse(error, "task needs a program and its arguments, with every quote closed", "", "");
        }
    }
    return true;
}
