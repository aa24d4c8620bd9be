/* The nearest match for a mistyped word. */
#ifndef TOOLS_CLI_NEAREST_H
#define TOOLS_CLI_NEAREST_H

#include <stddef.h>

/* Start with {.word = typed}, and offer each name that would have been right. */
struct nearest {
    const char *word;
    char best[64]; /* empty while no name is close enough */
    size_t distance;
    char hint[96];
};

void nearest_offer(struct nearest *nearest, const char *name);

/* Offers each name of a list such as "ram|virtio". */
void nearest_offer_choices(struct nearest *nearest, const char *choices);

/* To end a message with: "; did you mean 'PREFIXNAME'?", or "" when nothing is close. */
const char *nearest_hint(struct nearest *nearest, const char *prefix);

#endif
