/* The world of the model test, which one seed decides. */
#ifndef TESTS_HOST_MM_RANDOM_H
#define TESTS_HOST_MM_RANDOM_H

#include "tests/host/mm_rig.h"

enum { WORLD_FILES = 4 };

struct world {
    uint32_t span;     /* the pages of each space that are used */
    uint32_t calls;    /* in a hundred steps */
    uint32_t threads;  /* the most, over all spaces */
    uint32_t pins;     /* the most at one time */
    uint32_t file_use; /* in four mappings and calls */
    bool hostile;      /* allocations and transfers fail now and then */
    uint32_t cursor;   /* of a sequential walk */
    struct object *files[WORLD_FILES];
};

extern struct world world;

rig_load_t random_instruction;

/* One thing that a thread, the kernel or a disk does. */
void random_step(void);

#endif
