/* Random reference strings, for exercises. */
#ifndef TOOLS_SIM_EXERCISE_H
#define TOOLS_SIM_EXERCISE_H

#include <stdint.h>

enum { MAX_EXERCISE_REFS = 1000000 };

struct exercise {
    uint64_t length;
    uint64_t pages;  /* at most `length` */
    uint64_t writes; /* percent of the references */
};

/* A new string that has each page from 0 up at least once, and none twice in a row if there is a choice. */
char *exercise_string(const struct exercise *exercise, uint32_t seed);

#endif
