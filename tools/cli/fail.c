/* Messages to the user, and checked allocation. */
#include "tools/cli/fail.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/cli/terminal.h"

static enum exit_status bad_input_status = STATUS_BAD_INPUT, failure_status = STATUS_FAILED;

static void say(const char *kind, const char *format, va_list arguments)
{
    progress_clear();
    fprintf(stderr, "secondhand: %s", kind);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

#define SAY(kind, format)                                                                                              \
    do {                                                                                                               \
        va_list arguments;                                                                                             \
        va_start(arguments, format);                                                                                   \
        say(kind, format, arguments);                                                                                  \
        va_end(arguments);                                                                                             \
    } while (0)

void complain(const char *format, ...)
{
    SAY("", format);
}

void warning(const char *format, ...)
{
    SAY("warning: ", format);
}

void fail(const char *format, ...)
{
    SAY("", format);
    exit((int)bad_input_status);
}

void give_up(const char *format, ...)
{
    SAY("", format);
    exit((int)failure_status);
}

void fail_always_with(enum exit_status status)
{
    bad_input_status = failure_status = status;
}

static void *checked(void *memory)
{
    if (!memory)
        give_up("out of memory");
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return checked(reallocarray(memory, count ? count : 1, size));
}

char *format_string(const char *format, ...)
{
    va_list arguments;
    char *string = NULL;

    va_start(arguments, format);
    const int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : string);
}
