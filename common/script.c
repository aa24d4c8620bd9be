#include "common/script.h"

#include <stdbool.h>

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

uint32_t script_read(char line[SCRIPT_LINE_BYTES])
{
    uint32_t at = 2, end = 2, size = 0;

    if (line[0] != '#' || line[1] != '!')
        return 0;
    while (end < SCRIPT_LINE_BYTES - 1 && line[end] && line[end] != '\n')
        end++;
    const bool cut = line[end] && line[end] != '\n' && !is_blank(line[end]);
    while (at < end && is_blank(line[at]))
        at++;
    while (at < end && !is_blank(line[at]))
        line[size++] = line[at++];
    if (!size || (cut && at == end))
        return 0;
    line[size++] = '\0';

    while (at < end && is_blank(line[at]))
        at++;
    while (at < end && is_blank(line[end - 1]))
        end--;
    if (at == end)
        return size;
    while (at < end)
        line[size++] = line[at++];
    line[size++] = '\0';
    return size;
}
