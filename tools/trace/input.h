/* The bytes of a file or pipe, decompressed. */
#ifndef TOOLS_TRACE_INPUT_H
#define TOOLS_TRACE_INPUT_H

#include <stddef.h>
#include <sys/types.h>

enum { PROBLEM_BYTES = 256 };

struct input;

/* "-" is standard input. This and input_read() leave the cause of a failure in `problem`. */
struct input *input_open(const char *path, char problem[PROBLEM_BYTES]);
struct input *input_of_string(const char *string, char problem[PROBLEM_BYTES]);
void input_close(struct input *input);

/* Fills `buffer`, unless the input ends first. Returns the number of bytes, or -1. */
ssize_t input_read(struct input *input, char *buffer, size_t size);

/* The name of the compression, or NULL for a plain file. */
const char *input_compression(const struct input *input);

#endif
