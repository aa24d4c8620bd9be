/* Runs jobs side by side, in processes and not threads, because mm/ is a singleton. */
#ifndef TOOLS_COMPARE_JOBS_H
#define TOOLS_COMPARE_JOBS_H

#include <stddef.h>

struct jobs {
    const char *unit; /* what the progress bar counts */
    size_t count, at_once;
    void (*run)(const void *context, size_t index, void *result); /* may fail() or give_up() */
    const void *context;
    void *results; /* `count` of them */
    size_t result_size;
};

/* The processors that this process may use. */
size_t usable_processors(void);

/* When a job fails, this stops the others and exits with its status. */
void jobs_run(const struct jobs *jobs);

#endif
