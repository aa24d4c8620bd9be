/*
 * Runs one other program at a time, which never outlives this process.
 *
 * Between child_guard() and child_release() a signal that would stop the command kills the child
 * and is held, so that the caller can tidy up. child_release() then ends the process by that signal.
 */
#ifndef TOOLS_BOOT_CHILD_H
#define TOOLS_BOOT_CHILD_H

#include <stdbool.h>

/* files[i] becomes the child's descriptor FIRST_CHILD_FILE + i. */
enum { FIRST_CHILD_FILE = 3, CHILD_FILES = 5 };

struct child_setup {
    const char *const *arguments; /* ending in NULL; the first is looked for in PATH */
    int output;                   /* its standard output and error; its input is /dev/null */
    int files[CHILD_FILES];       /* 0 for none */
    double timeout;               /* seconds, or 0 for none */
    const char *temporary_folder; /* optional: its TMPDIR */
    bool has_children;            /* kill those too */
};

struct child_end {
    int status;     /* as waitpid() gives it */
    bool timed_out; /* it was still running at the time-out, and was killed */
};

void child_guard(void);
void child_release(void);
bool child_interrupted(void);

/* False, with errno set, when the program cannot be started. */
bool child_start(const struct child_setup *setup);

/* Whether the child has ended. With `wait`, always true. */
bool child_ended(bool wait, struct child_end *end);
void child_kill(void);

#endif
