/* Opens a saved log as a trace is opened, so it may be a pipe, or compressed. */
#include <errno.h>
#include <string.h>

#include "tools/log/run.h"
#include "tools/trace/input.h"

struct source {
    struct input *input;
    char problem[PROBLEM_BYTES];
};

static ssize_t read_source(void *cookie, char *buffer, size_t size)
{
    struct source *source = cookie;

    return input_read(source->input, buffer, size);
}

void runs_load(logged_runs_t *runs, const char *path, enum log_depth depth)
{
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    struct source source = {0};

    source.input = input_open(path, source.problem);
    if (!source.input)
        fail("%s: %s", name, source.problem);
    FILE *file = fopencookie(&source, "r", (cookie_io_functions_t){.read = read_source});
    const char *error = file ? runs_read(runs, file, name, depth) : strerror(errno);
    if (error)
        fail("%s: %s", name, file && ferror(file) ? source.problem : error);
    fclose(file);
    input_close(source.input);
}
