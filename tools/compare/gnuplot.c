/* gnuplot reports success even when its writes fail, so the picture comes through a pipe and we write the file. */
#include "tools/compare/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/cli/fail.h"

enum { ENDING_BYTES = 16 };

static pid_t start(int script, int picture)
{
    static char program[] = "gnuplot", no_start_up_file[] = "--default-settings";
    posix_spawn_file_actions_t actions;
    pid_t child;

    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, script, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, picture, STDOUT_FILENO);
    const int error =
        posix_spawnp(&child, program, &actions, NULL, (char *[]){program, no_start_up_file, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error)
        give_up("cannot run gnuplot, which draws the plot: %s; on Debian, install gnuplot-nox", strerror(error));
    return child;
}

static char *read_to_end(int pipe, size_t *length)
{
    char *bytes = NULL;

    for (*length = 0;;) {
        bytes = reallocate(bytes, *length + BUFSIZ, 1);
        const ssize_t count = read(pipe, bytes + *length, BUFSIZ);
        if (count == 0)
            return bytes;
        if (count < 0 && errno != EINTR)
            give_up("cannot read the plot from gnuplot: %s", strerror(errno));
        *length += count > 0 ? (size_t)count : 0;
    }
}

static bool is_whole(const char *picture, size_t length)
{
    return length >= ENDING_BYTES && (memmem(picture + length - ENDING_BYTES, ENDING_BYTES, "</svg>", 6) ||
                                      memmem(picture + length - ENDING_BYTES, ENDING_BYTES, "IEND", 4));
}

void gnuplot_draw(FILE *script, FILE *out)
{
    int ends[2], status;
    size_t length;

    if (fflush(script) != 0 || ferror(script) || fseek(script, 0, SEEK_SET) != 0 || pipe2(ends, O_CLOEXEC) != 0)
        give_up("cannot write the plot's script: %s", strerror(errno));
    const pid_t child = start(fileno(script), ends[1]);
    close(ends[1]);
    char *picture = read_to_end(ends[0], &length);
    close(ends[0]);
    if (waitpid(child, &status, 0) != child || status != 0 || !is_whole(picture, length))
        give_up("gnuplot could not draw the plot");
    if (fwrite(picture, 1, length, out) != length)
        give_up("cannot write the plot: %s", strerror(errno));
    free(picture);
}
