/* Gives strings dense numbers: the names of pages that are no numbers, and of their owners. */
#ifndef TOOLS_TRACE_DICTIONARY_H
#define TOOLS_TRACE_DICTIONARY_H

#include "tools/trace/fields.h"

#define NO_WORD UINT32_MAX

/* All zeros is an empty one. */
struct dictionary {
    char *bytes;     /* of all the words, end to end */
    size_t *ends;    /* of each word in `bytes` */
    uint32_t *table; /* open addressing: a word's number plus 1, or 0 */
    size_t room, places;
    uint32_t count;
};

/* The number of a word, old or new. NO_WORD when memory is short. */
uint32_t dictionary_number(struct dictionary *dictionary, struct span word);

/* It lasts until a word is added. */
struct span dictionary_word(const struct dictionary *dictionary, uint32_t number);

void dictionary_free(struct dictionary *dictionary);

#endif
