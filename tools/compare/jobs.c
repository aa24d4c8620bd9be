/* Runs jobs side by side. Forked workers take them from a counter in shared memory, and leave their results there. */
#include "tools/compare/jobs.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/cli/terminal.h"

static const struct timespec progress_interval = {.tv_nsec = 100000000};

struct board {
    atomic_size_t taken, done;
    _Alignas(max_align_t) char results[];
};

struct workers {
    pid_t *ids;
    size_t count;
};

size_t usable_processors(void)
{
    cpu_set_t set;

    return sched_getaffinity(0, sizeof set, &set) == 0 ? (size_t)CPU_COUNT(&set) : 1;
}

static void start_worker(struct workers *workers, const struct jobs *jobs, struct board *board)
{
    const pid_t parent = getpid(), child = fork();

    if (child < 0)
        give_up("cannot start a job: %s", strerror(errno));
    if (child > 0) {
        workers->ids[workers->count++] = child;
        return;
    }
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    progress_disable();
    for (size_t index; getppid() == parent && (index = board->taken++) < jobs->count; board->done++)
        jobs->run(jobs->context, index, board->results + index * jobs->result_size);
    _exit(STATUS_OK);
}

/* Forgets the workers that have ended. Returns the status of one that failed, or 0. */
static int reap(struct workers *workers)
{
    int status = 0;

    for (size_t i = workers->count; i-- > 0 && !status;)
        if (waitpid(workers->ids[i], &status, WNOHANG) > 0)
            workers->ids[i] = workers->ids[--workers->count];
    return status;
}

static _Noreturn void stop_workers_and_exit(const struct workers *workers, int status)
{
    for (size_t i = 0; i < workers->count; i++)
        kill(workers->ids[i], SIGTERM);
    for (size_t i = 0; i < workers->count; i++)
        waitpid(workers->ids[i], NULL, 0);
    if (WIFSIGNALED(status))
        give_up("a job was ended by a signal: %s", strsignal(WTERMSIG(status)));
    progress_clear();
    exit(WEXITSTATUS(status));
}

static void watch(struct workers *workers, const struct jobs *jobs, const struct board *board)
{
    sigset_t child_ended, before;

    sigemptyset(&child_ended);
    sigaddset(&child_ended, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child_ended, &before);
    for (;;) {
        const int status = reap(workers);
        if (status != 0)
            stop_workers_and_exit(workers, status);
        if (!workers->count)
            break;
        progress_bar(jobs->unit, board->done, jobs->count);
        sigtimedwait(&child_ended, NULL, &progress_interval);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    progress_clear();
}

void jobs_run(const struct jobs *jobs)
{
    const size_t bytes = sizeof(struct board) + jobs->count * jobs->result_size;
    struct board *board = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct workers workers = {.ids = allocate(jobs->at_once, sizeof *workers.ids)};

    if (board == MAP_FAILED)
        give_up("out of memory");
    signal(SIGCHLD, SIG_DFL); /* an inherited SIG_IGN would take the statuses away */
    fflush(NULL);
    while (workers.count < jobs->at_once && workers.count < jobs->count)
        start_worker(&workers, jobs, board);
    watch(&workers, jobs, board);
    memcpy(jobs->results, board->results, jobs->count * jobs->result_size);
    munmap(board, bytes);
    free(workers.ids);
}
