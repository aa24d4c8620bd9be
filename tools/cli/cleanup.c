/* Removes unfinished files at exit and on the signals that stop a command. */
#include "tools/cli/cleanup.h"

#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

#include "tools/cli/fail.h"

enum { MOST_FILES = 16 };

const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGQUIT, SIGXFSZ, 0};

static volatile struct {
    const char *path;
    pid_t owner;
} files[MOST_FILES];

static void remove_files(void)
{
    for (size_t i = 0; i < MOST_FILES; i++)
        if (files[i].path && files[i].owner == getpid())
            unlink(files[i].path);
}

void cleanup_and_die(int signal_number)
{
    sigset_t only;

    remove_files();
    signal(signal_number, SIG_DFL);
    sigemptyset(&only);
    sigaddset(&only, signal_number);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(signal_number);
    _exit(STATUS_SIGNAL + signal_number);
}

static void install(void)
{
    static bool installed;

    if (installed)
        return;
    installed = true;
    atexit(remove_files);
    for (const int *number = stop_signals; *number; number++) {
        struct sigaction action;
        if (sigaction(*number, NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            sigaction(*number, &(struct sigaction){.sa_handler = cleanup_and_die}, NULL);
    }
}

void cleanup_add(const char *path)
{
    install();
    for (size_t i = 0; i < MOST_FILES; i++) {
        if (!files[i].path) {
            files[i].owner = getpid();
            files[i].path = path;
            return;
        }
    }
    unlink(path);
    give_up("too many output files at once");
}

void cleanup_forget(const char *path)
{
    for (size_t i = 0; i < MOST_FILES; i++)
        if (files[i].path == path)
            files[i].path = NULL;
}
