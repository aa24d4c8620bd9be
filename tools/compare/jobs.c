/* Runs jobs side by side in forked processes, which leave their results in shared memory. */
#include "tools/compare/jobs.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/cli/terminal.h"

struct pool {
    pid_t *running;
    size_t count;
};

size_t usable_processors(void)
{
    cpu_set_t set;

    return sched_getaffinity(0, sizeof set, &set) == 0 ? (size_t)CPU_COUNT(&set) : 1;
}

static void start_job(struct pool *pool, const struct jobs *jobs, size_t index, char *results)
{
    const pid_t parent = getpid(), child = fork();

    if (child < 0)
        give_up("cannot start a job: %s", strerror(errno));
    if (child > 0) {
        pool->running[pool->count++] = child;
        return;
    }
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent)
        _exit(STATUS_FAILED);
    progress_disable();
    jobs->run(jobs->context, index, results + index * jobs->result_size);
    _exit(STATUS_OK);
}

/* Waits for one of the pool's jobs, and returns its status. */
static int reap(struct pool *pool)
{
    for (;;) {
        int status;
        const pid_t child = wait(&status);
        if (child < 0 && errno != EINTR)
            give_up("cannot wait for a job: %s", strerror(errno));
        for (size_t i = 0; i < pool->count; i++) {
            if (pool->running[i] == child) {
                pool->running[i] = pool->running[--pool->count];
                return status;
            }
        }
    }
}

static _Noreturn void abandon(struct pool *pool, int status)
{
    for (size_t i = 0; i < pool->count; i++)
        kill(pool->running[i], SIGTERM);
    while (pool->count)
        reap(pool);
    if (WIFSIGNALED(status))
        give_up("a job was ended by a signal: %s", strsignal(WTERMSIG(status)));
    progress_clear();
    exit(WEXITSTATUS(status));
}

void jobs_run(const struct jobs *jobs)
{
    const size_t bytes = jobs->count * jobs->result_size;
    char *results = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct pool pool = {.running = allocate(jobs->at_once, sizeof *pool.running)};

    if (results == MAP_FAILED)
        give_up("out of memory");
    signal(SIGCHLD, SIG_DFL); /* an inherited SIG_IGN would take the statuses away */
    fflush(NULL);
    for (size_t started = 0, done = 0; done < jobs->count; done++) {
        while (started < jobs->count && pool.count < jobs->at_once)
            start_job(&pool, jobs, started++, results);
        progress_bar(jobs->unit, done, jobs->count);
        const int status = reap(&pool);
        if (status != 0)
            abandon(&pool, status);
    }
    progress_clear();
    memcpy(jobs->results, results, bytes);
    munmap(results, bytes);
    free(pool.running);
}
