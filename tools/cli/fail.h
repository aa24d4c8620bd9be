/* Messages to the user on standard error, and allocation that never returns NULL. */
#ifndef TOOLS_CLI_FAIL_H
#define TOOLS_CLI_FAIL_H

#include <stddef.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

enum exit_status {
    STATUS_OK = 0,
    STATUS_FAILED = 1,    /* a failed check or run */
    STATUS_BAD_INPUT = 2, /* bad usage or input */
    STATUS_TIMED_OUT = 124,
    STATUS_CANNOT_RUN = 125,
    STATUS_SIGNAL = 128, /* plus the signal's number */
};

/* Each prints one line that starts with "secondhand: ". */
void complain(const char *format, ...) PRINTF_LIKE(1);
void warning(const char *format, ...) PRINTF_LIKE(1);

/* The same, and then exit: fail() for bad usage or input, give_up() when the work itself went wrong. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void give_up(const char *format, ...) PRINTF_LIKE(1);

/* Makes both exit with this status, for a command whose other statuses belong to its tasks. */
void fail_always_with(enum exit_status status);

/* These give up when memory is short. allocate() zeroes; reallocate() does not. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
char *format_string(const char *format, ...) PRINTF_LIKE(1) __attribute__((returns_nonnull));

#endif
