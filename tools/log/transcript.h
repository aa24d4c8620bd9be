/* Reads the serial log as it grows: passes the tasks' output and the kernel's warnings on, and notes how it ends. */
#ifndef TOOLS_LOG_TRANSCRIPT_H
#define TOOLS_LOG_TRANSCRIPT_H

#include "tools/boot/boot.h"
#include "tools/log/unsupported.h"

enum { TAIL_LINES = 8, TAIL_COLUMNS = 160, MESSAGE_BYTES = 1024, LONGEST_LOG_LINE = 1 << 20 };

struct transcript {
    const struct boot *boot;
    struct boot_result *result; /* gets the options in force, the counters, and the first failing task's status */
    FILE *log;                  /* gets the raw bytes, or NULL */

    bool booted, counted, panicked;
    uint64_t format;
    uint64_t damaged_line; /* the first that is no record or is out of place, or 0 */
    char ending[16];       /* the `end` record's result */
    char reason[MESSAGE_BYTES];
    char backtrace[MESSAGE_BYTES];
    struct unsupported unsupported;
    uint64_t notices;
    int write_error; /* errno of the first write to the user that failed */

    FILE *open_line; /* the stream on which a task's line is unfinished, if our messages would land in it */
    uint64_t lines;
    char tail[TAIL_LINES][TAIL_COLUMNS + 1];
    size_t held;
    char line[LONGEST_LOG_LINE + 1];
};

/* Takes the next bytes of the log, cut anywhere. */
void transcript_add(struct transcript *transcript, const char *bytes, size_t count);
void transcript_flush(struct transcript *transcript);

/* The log has ended, maybe in the middle of a line. */
void transcript_finish(struct transcript *transcript);

void transcript_show_progress(const struct transcript *transcript, double seconds);
void transcript_show_tail(const struct transcript *transcript);

/* Copies text that a task may have chosen, with '?' for each control character, cut to fit. */
void copy_printable(char *to, size_t size, const char *from, size_t length);

#endif
