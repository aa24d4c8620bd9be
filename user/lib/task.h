/*
 * What every built-in task needs: its arguments, memory, random numbers and its one line of output.
 *
 * A task defines `task_usage` and task_main(). That takes the arguments in order, calls arguments_end(),
 * does the work, and returns how many words it found damaged. The line then ends with damaged=N.
 */
#ifndef USER_TASK_H
#define USER_TASK_H

#include "user/lib/linux.h"

enum task_status { TASK_INTACT, TASK_DAMAGED, TASK_BAD_USAGE, TASK_REFUSED };
enum { MAX_PAGES = 700000 }; /* nearly the whole address space */

extern const char task_name[], task_usage[];
uint32_t task_main(void);

/* Each takes the next argument, or the default if none is left, and adds `key`=value to the line.
 * A bad argument ends the task with the usage message. `words` ends with NULL, and its first is the default. */
uint32_t argument_number(const char *key, uint32_t fallback, uint32_t minimum, uint32_t maximum);
unsigned argument_word(const char *key, const char *const words[]);
void arguments_end(void);

/* Adds a field to the line. */
void task_report(const char *key, uint64_t value);

/* Ends the task because the kernel refused it something. */
_Noreturn void task_give_up(const char *reason);
_Noreturn void task_exit(enum task_status status);

/* Zeroed memory that starts on a page boundary. */
void *task_allocate(uint32_t bytes);

/* Marsaglia's xorshift. The state must not be zero. */
static inline uint32_t next_random(uint32_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 17;
    *state ^= *state << 5;
    return *state;
}

/* Different numbers give different, unrelated-looking results. */
static inline uint32_t scramble(uint32_t number)
{
    number = (number + 1) * 2654435761u;
    return number ^ number >> 15;
}

#endif
