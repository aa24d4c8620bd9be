/* A hash table of strings that is at most half full. */
#include "tools/trace/dictionary.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_PLACES = 64 };

struct span dictionary_word(const struct dictionary *dictionary, uint32_t number)
{
    const size_t start = number ? dictionary->ends[number - 1] : 0;

    return (struct span){dictionary->bytes + start, dictionary->bytes + dictionary->ends[number]};
}

static uint32_t *place_of(const struct dictionary *dictionary, struct span word)
{
    for (uint64_t hash = span_hash(word);; hash++) {
        uint32_t *place = &dictionary->table[hash & (dictionary->places - 1)];
        if (!*place)
            return place;
        const struct span other = dictionary_word(dictionary, *place - 1);
        if (span_length(other) == span_length(word) && memcmp(other.at, word.at, span_length(word)) == 0)
            return place;
    }
}

static bool grow_table(struct dictionary *dictionary)
{
    const size_t places = dictionary->places ? 2 * dictionary->places : FIRST_PLACES;
    uint32_t *table = calloc(places, sizeof *table);
    size_t *ends = table ? reallocarray(dictionary->ends, places / 2, sizeof *ends) : NULL;

    if (!ends) {
        free(table);
        return false;
    }
    free(dictionary->table);
    dictionary->table = table;
    dictionary->ends = ends;
    dictionary->places = places;
    for (uint32_t number = 0; number < dictionary->count; number++)
        *place_of(dictionary, dictionary_word(dictionary, number)) = number + 1;
    return true;
}

static bool append(struct dictionary *dictionary, struct span word)
{
    const size_t start = dictionary->count ? dictionary->ends[dictionary->count - 1] : 0;
    const size_t end = start + span_length(word);

    if (end >= dictionary->room) {
        char *bytes = realloc(dictionary->bytes, end + end / 2 + 1);
        if (!bytes)
            return false;
        dictionary->bytes = bytes;
        dictionary->room = end + end / 2 + 1;
    }
    memcpy(dictionary->bytes + start, word.at, span_length(word));
    dictionary->ends[dictionary->count++] = end;
    return true;
}

uint32_t dictionary_number(struct dictionary *dictionary, struct span word)
{
    if (dictionary->count == dictionary->places / 2 && !grow_table(dictionary))
        return NO_WORD;
    uint32_t *place = place_of(dictionary, word);
    if (!*place && append(dictionary, word))
        *place = dictionary->count;
    return *place ? *place - 1 : NO_WORD;
}

void dictionary_free(struct dictionary *dictionary)
{
    free(dictionary->bytes);
    free(dictionary->ends);
    free(dictionary->table);
}
