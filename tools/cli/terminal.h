/* What differs between a terminal and a pipe: colour, width, and a line of progress. */
#ifndef TOOLS_CLI_TERMINAL_H
#define TOOLS_CLI_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "tools/cli/fail.h"

enum style { STYLE_PLAIN, STYLE_BOLD, STYLE_DIM, STYLE_RED, STYLE_GREEN, STYLE_YELLOW };

/* The escape code that starts a style; "" in a pipe, on a dumb terminal, or under NO_COLOR. */
const char *terminal_style(FILE *stream, enum style style);

/* The width of the terminal, with COLUMNS taking precedence. 0 when the stream is no terminal. */
unsigned terminal_columns(FILE *stream);

/*
 * One line on standard error, drawn only on a terminal, once the work has lasted a moment, and
 * at most ten times a second. Clear it before printing anything else; fail.h does so itself.
 */
void progress_show(const char *format, ...) PRINTF_LIKE(1);
void progress_bar(const char *unit, uint64_t done, uint64_t total);
void progress_clear(void);

/* For a forked job, whose parent owns the line. */
void progress_disable(void);

double monotonic_seconds(void);

#endif
