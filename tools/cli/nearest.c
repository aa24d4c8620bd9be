/* The nearest match, by the number of letters to add, drop, change or swap. Letter case is free. */
#include "tools/cli/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

enum { LONGEST = sizeof((struct nearest *)0)->best - 1 };

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns)
{
    size_t cost[LONGEST + 1][LONGEST + 1] = {{0}};

    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] =
                MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}

void nearest_offer(struct nearest *nearest, const char *name)
{
    const size_t typed = strlen(nearest->word), length = strlen(name);

    if (typed == 0 || typed > LONGEST || length > LONGEST)
        return;
    const size_t distance = edit_distance(nearest->word, typed, name, length);
    const bool begins_it = typed >= 3 && strncasecmp(nearest->word, name, typed) == 0;
    if (distance > (MAX(typed, length) + 1) / 3 && !begins_it)
        return;
    if (!nearest->best[0] || distance < nearest->distance) {
        memcpy(nearest->best, name, length + 1);
        nearest->distance = distance;
    }
}

void nearest_offer_choices(struct nearest *nearest, const char *choices)
{
    while (*choices) {
        const size_t length = strcspn(choices, "|");
        char name[LONGEST + 1];
        snprintf(name, sizeof name, "%.*s", (int)length, choices);
        nearest_offer(nearest, name);
        choices += length + (choices[length] == '|');
    }
}

const char *nearest_hint(struct nearest *nearest, const char *prefix)
{
    if (!nearest->best[0])
        return "";
    snprintf(nearest->hint, sizeof nearest->hint, "; did you mean '%s%s'?", prefix, nearest->best);
    return nearest->hint;
}
