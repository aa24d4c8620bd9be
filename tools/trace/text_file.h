/* A small text file in memory, from any of the encodings and compressions that a trace may have. */
#ifndef TOOLS_TRACE_TEXT_FILE_H
#define TOOLS_TRACE_TEXT_FILE_H

#include "tools/trace/input.h"

/* A string of valid UTF-8 for the caller to free, or NULL with the cause in `problem`. "-" is standard input. */
char *text_file_read(const char *path, char problem[PROBLEM_BYTES]);

#endif
