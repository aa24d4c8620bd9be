/* Starts a program, and kills it at a time-out, on a signal, or when this process dies. */
#include "tools/boot/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/cli/cleanup.h"
#include "tools/cli/fail.h"
#include "tools/cli/terminal.h"

enum { SECONDS_TO_TIDY_UP = 2, ABOVE_CHILD_FILES = FIRST_CHILD_FILE + CHILD_FILES };

static volatile sig_atomic_t target; /* for kill(): the child, minus that for its group, or 0 */
static volatile sig_atomic_t held_signal, time_is_up;
static struct sigaction actions_before[NSIG];

void child_kill(void)
{
    const int saved = errno;

    if (target)
        kill(target, SIGKILL);
    errno = saved;
}

static void on_stop(int number)
{
    if (!held_signal) {
        held_signal = number;
        alarm(SECONDS_TO_TIDY_UP); /* we may be stuck in a write to a full pipe */
    }
    child_kill();
}

static void on_alarm(int number)
{
    (void)number;
    if (held_signal)
        cleanup_and_die(held_signal);
    time_is_up = true;
    child_kill();
}

static void handle(int number, void (*handler)(int))
{
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

void child_guard(void)
{
    for (const int *number = stop_signals; *number; number++) {
        sigaction(*number, NULL, &actions_before[*number]);
        if (actions_before[*number].sa_handler != SIG_IGN)
            handle(*number, on_stop);
    }
    handle(SIGALRM, on_alarm);
    handle(SIGCHLD, SIG_DFL); /* an inherited SIG_IGN would lose the child's status */
}

void child_release(void)
{
    for (const int *number = stop_signals; *number; number++)
        sigaction(*number, &actions_before[*number], NULL);
    if (held_signal) {
        progress_clear();
        cleanup_and_die(held_signal);
    }
}

bool child_interrupted(void)
{
    return held_signal != 0;
}

static void set_timer(double seconds)
{
    const double bounded = seconds < INT32_MAX ? seconds : INT32_MAX;
    struct itimerval timer = {.it_value.tv_sec = (time_t)bounded};

    timer.it_value.tv_usec = (suseconds_t)((bounded - (double)timer.it_value.tv_sec) * 1e6);
    if (seconds > 0 && !timerisset(&timer.it_value))
        timer.it_value.tv_usec = 1;
    if (!held_signal)
        setitimer(ITIMER_REAL, &timer, NULL);
}

static void arrange_descriptors(const struct child_setup *setup)
{
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    int moved[CHILD_FILES];

    if (nothing >= 0)
        dup2(nothing, STDIN_FILENO);
    dup2(setup->output, STDOUT_FILENO);
    dup2(setup->output, STDERR_FILENO);
    for (int i = 0; i < CHILD_FILES; i++)
        moved[i] = setup->files[i] ? fcntl(setup->files[i], F_DUPFD_CLOEXEC, ABOVE_CHILD_FILES) : -1;
    for (int i = 0; i < CHILD_FILES; i++)
        if (moved[i] >= 0)
            dup2(moved[i], FIRST_CHILD_FILE + i);
}

/* In the new process. Writes errno to `report` if the program cannot be started. */
static _Noreturn void exec_child(const struct child_setup *setup, pid_t parent, int report)
{
    report = fcntl(report, F_DUPFD_CLOEXEC, ABOVE_CHILD_FILES);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(STATUS_FAILED);
    if (setup->has_children)
        setpgid(0, 0);
    if (setup->temporary_folder)
        setenv("TMPDIR", setup->temporary_folder, true);
    arrange_descriptors(setup);
    execvp(setup->arguments[0], (char *const *)setup->arguments);
    const int error = errno;
    _exit(write(report, &error, sizeof error) < 0 ? STATUS_FAILED : STATUS_CANNOT_RUN);
}

bool child_start(const struct child_setup *setup)
{
    const pid_t parent = getpid();
    int report[2], error = 0;

    if (pipe2(report, O_CLOEXEC) != 0)
        return false;
    const pid_t child = fork();
    if (child == 0)
        exec_child(setup, parent, report[1]);
    if (child < 0)
        error = errno;
    close(report[1]);
    if (child > 0 && read(report[0], &error, sizeof error) > 0)
        waitpid(child, NULL, 0);
    close(report[0]);
    errno = error;
    if (error)
        return false;
    target = setup->has_children ? -child : child;
    time_is_up = false;
    set_timer(setup->timeout);
    if (held_signal)
        child_kill();
    return true;
}

bool child_ended(bool wait, struct child_end *end)
{
    const pid_t child = abs(target);
    siginfo_t news = {0};

    /* Look before reaping, so that no handler can kill a process that has since been given this id. */
    if (waitid(P_PID, (id_t)child, &news, WEXITED | WNOWAIT | (wait ? 0 : WNOHANG)) == 0 && !news.si_pid)
        return false;
    target = 0;
    set_timer(0);
    waitpid(child, &end->status, 0);
    end->timed_out = time_is_up && WIFSIGNALED(end->status);
    return true;
}
