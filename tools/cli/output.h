/* Output files that replace their target only once they are complete. */
#ifndef TOOLS_CLI_OUTPUT_H
#define TOOLS_CLI_OUTPUT_H

#include <stdio.h>

struct output {
    FILE *stream;
    const char *path;
    char *target, *draft; /* NULL when the bytes go straight to `path` */
};

/*
 * Starts a draft beside `path`, which exit() and the usual signals remove. NULL and "-" mean standard
 * output. A device, a pipe or /dev/stdout is written directly. Fails when the path cannot be written.
 */
void output_open(struct output *output, const char *path);

/* Puts the draft in the target's place. Gives up when any write failed. */
void output_commit(struct output *output);
void output_discard(struct output *output);

/* Fails when both paths name one regular file, by whatever links. Either may be NULL or "-". */
void output_refuse_input(const char *output_path, const char *input_path);

/* Fails when two outputs would overwrite each other. Either may be NULL. */
void output_refuse_twice(const char *path, const char *other_path);

/* Gives up when a write to standard output failed. main() calls it after each command. */
void output_finish_stdout(void);

#endif
