/* The first line of a script, as Linux reads it: "#!", the interpreter, and perhaps one argument, blanks and all. */
#ifndef COMMON_SCRIPT_H
#define COMMON_SCRIPT_H

#include <stdint.h>

enum { SCRIPT_LINE_BYTES = 256, MAX_SCRIPTS = 5 /* each the interpreter of the one before */ };

/*
 * `line` holds a file's first bytes, and zeros after its end. Rewrites it as the interpreter and the argument, each
 * with a NUL, and returns their size. Returns 0 if the file is no script, or its interpreter is missing or does not
 * fit.
 */
uint32_t script_read(char line[SCRIPT_LINE_BYTES]);

#endif
