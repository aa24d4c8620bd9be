/* Output files: written as a draft beside the target, and renamed when complete. */
#include "tools/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/cli/cleanup.h"
#include "tools/cli/fail.h"

enum { MOST_LINKS = 40 };

static bool is_standard(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* The length of a path up to and including its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? (int)(slash + 1 - path) : 0;
}

/* Where a write to `path` would land, whether or not a file is there yet. */
static char *follow_links(const char *path)
{
    char *target = format_string("%s", path), link[PATH_MAX];

    for (int links = 0; links < MOST_LINKS; links++) {
        const ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0)
            return target;
        char *next = format_string("%.*s%.*s", link[0] == '/' ? 0 : folder_length(target), target, (int)length, link);
        free(target);
        target = next;
    }
    fail("cannot write %s: %s", path, strerror(ELOOP));
}

static mode_t usual_mode(void)
{
    const mode_t mask = umask(0);

    umask(mask);
    return 0666 & ~mask;
}

static FILE *open_draft(struct output *output, mode_t mode)
{
    output->target = follow_links(output->path);
    output->draft = format_string("%.*s.secondhand-XXXXXX", folder_length(output->target), output->target);
    const int descriptor = mkostemp(output->draft, O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    cleanup_add(output->draft);
    fchmod(descriptor, mode);
    return fdopen(descriptor, "w");
}

/* The standard stream that is open on this file, or NULL. */
static FILE *standard_stream(const struct stat *file)
{
    struct stat standard;

    if (fstat(STDOUT_FILENO, &standard) == 0 && same_file(file, &standard))
        return stdout;
    return fstat(STDERR_FILENO, &standard) == 0 && same_file(file, &standard) ? stderr : NULL;
}

void output_open(struct output *output, const char *path)
{
    struct stat file;

    *output = (struct output){.path = is_standard(path) ? "standard output" : path};
    if (is_standard(path))
        output->stream = stdout;
    else if (!*path)
        fail("the name of an output file is empty");
    else if (stat(path, &file) != 0)
        output->stream = errno == ENOENT ? open_draft(output, usual_mode()) : NULL;
    else if (standard_stream(&file))
        output->stream = standard_stream(&file);
    else if (!S_ISREG(file.st_mode) || file.st_nlink == 0)
        output->stream = fopen(path, "we");
    else if (access(path, W_OK) == 0)
        output->stream = open_draft(output, file.st_mode & 0777);
    if (!output->stream)
        fail("cannot write %s: %s", path, strerror(errno));
}

static bool close_stream(FILE *stream)
{
    const bool written = fflush(stream) == 0 && !ferror(stream);

    return (stream == stdout || stream == stderr || fclose(stream) == 0) && written;
}

static void forget(struct output *output)
{
    if (output->draft)
        cleanup_forget(output->draft);
    free(output->draft);
    free(output->target);
    *output = (struct output){0};
}

void output_commit(struct output *output)
{
    if (!close_stream(output->stream) || (output->draft && rename(output->draft, output->target) != 0))
        give_up("cannot write %s: %s", output->path, strerror(errno));
    forget(output);
}

void output_discard(struct output *output)
{
    close_stream(output->stream);
    if (output->draft)
        unlink(output->draft);
    forget(output);
}

static bool find_regular(const char *path, int standard, struct stat *file)
{
    return path && (is_standard(path) ? fstat(standard, file) : stat(path, file)) == 0 && S_ISREG(file->st_mode);
}

void output_refuse_input(const char *output_path, const char *input_path)
{
    struct stat output, input;

    if (find_regular(output_path, STDOUT_FILENO, &output) && find_regular(input_path, STDIN_FILENO, &input) &&
        same_file(&output, &input))
        fail("%s is also an input, so it cannot be the output",
             is_standard(output_path) ? "standard output" : output_path);
}

/* One spelling for each place that a file could be made in. */
static char *canonical(const char *path)
{
    char *target = follow_links(path), folder[PATH_MAX];
    char *relative = format_string("%.*s.", folder_length(target), target);
    char *whole =
        format_string("%s/%s", realpath(relative, folder) ? folder : relative, target + folder_length(target));

    free(relative);
    free(target);
    return whole;
}

void output_refuse_twice(const char *path, const char *other_path)
{
    if (!path || !other_path || strcmp(path, "/dev/null") == 0)
        return;
    char *one = canonical(is_standard(path) ? "/dev/stdout" : path);
    char *other = canonical(is_standard(other_path) ? "/dev/stdout" : other_path);
    const bool same = strcmp(one, other) == 0;
    free(one);
    free(other);
    if (same)
        fail("two outputs cannot both go to %s", is_standard(path) ? "standard output" : path);
}

void output_finish_stdout(void)
{
    if (!close_stream(stdout))
        give_up("cannot write standard output: %s", strerror(errno));
}
