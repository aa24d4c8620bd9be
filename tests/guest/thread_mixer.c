/*
 * thread_mixer FIRST LAST: for each seed, threads fault on the same pages while another forks, unmaps and pages out.
 *
 * Each worker changes its own word of every page, and adds to a word that all share, so the final checksum does not
 * depend on who ran when. The workers also read a range that keeps being unmapped and mapped again: such a read may
 * fail or give zero, but never another page's data. A forked child replays each worker up to the step that it had
 * reached, compares, and then writes over its own copy.
 */
#include <pthread.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGE = 4096, PAGES = 48, FLEETING_PAGES = 8, WORKERS = 4, STEPS = 250, UPHEAVALS = 24 };
enum { STEADY_AT = 0x30000000, FLEETING_AT = 0x30100000 };

struct page {
    volatile uint32_t own[WORKERS], common;
    char rest[PAGE - (WORKERS + 1) * sizeof(uint32_t)];
};

static struct page *const steady = (struct page *)STEADY_AT, *const fleeting = (struct page *)FLEETING_AT;
static volatile uint32_t steps_done[WORKERS];
static uint32_t seed;
static _Thread_local sigjmp_buf *volatile escape;

static _Noreturn void damaged(const char *what)
{
    printf("thread_mixer seed=%u damaged: %s\n", seed, what);
    fflush(stdout);
    _exit(1);
}

static uint32_t next_random(uint32_t *state)
{
    *state = *state * 1664525 + 1013904223;
    return *state >> 8;
}

static uint32_t first_state(uint32_t thread)
{
    return (seed * (WORKERS + 1) + thread) * 2654435761u;
}

static uint32_t mark_of(uint32_t page)
{
    return seed << 8 | (page + 1);
}

static void on_fault(int number)
{
    (void)number;
    if (!escape)
        damaged("a fault outside the range that is unmapped");
    siglongjmp(*escape, 1);
}

static void touch_fleeting(uint32_t page, bool write)
{
    sigjmp_buf place;

    if (!sigsetjmp(place, 0)) {
        escape = &place;
        const uint32_t found = fleeting[page].common;
        if (found && found != mark_of(page))
            damaged("a remapped page has other data");
        if (write)
            fleeting[page].common = mark_of(page);
    }
    escape = NULL;
}

static void *work(void *number)
{
    const uint32_t worker = (uintptr_t)number;
    uint32_t state = first_state(worker), expected[PAGES] = {0};

    for (uint32_t step = 0; step < STEPS; step++) {
        const uint32_t random = next_random(&state), page = random % PAGES;
        if (steady[page].own[worker] != expected[page])
            damaged("a worker's word has changed");
        steady[page].own[worker] = expected[page] += random;
        steps_done[worker] = step + 1;
        __atomic_fetch_add(&steady[(random >> 8) % PAGES].common, random, __ATOMIC_RELAXED);
        touch_fleeting((random >> 14) % FLEETING_PAGES, random >> 20 & 1);
        if (random >> 21 == 0)
            sched_yield();
    }
    return NULL;
}

/* The worker may have made one more store than it has counted. */
static void check_snapshot(uint32_t worker)
{
    uint32_t state = first_state(worker), expected[PAGES] = {0};

    for (uint32_t step = 0; step < steps_done[worker]; step++) {
        const uint32_t random = next_random(&state);
        expected[random % PAGES] += random;
    }
    const uint32_t next = next_random(&state);
    for (uint32_t page = 0; page < PAGES; page++) {
        const uint32_t extra = steady[page].own[worker] - expected[page];
        if (extra && (page != next % PAGES || extra != next))
            damaged("a child's copy is not as it was at the fork");
        steady[page].own[worker] = UINT32_MAX;
    }
}

static void fork_and_check(uint32_t worker)
{
    const pid_t child = fork();
    int status = 0;

    if (child == 0) {
        check_snapshot(worker);
        _exit(0);
    }
    if (child < 0 || waitpid(child, &status, 0) != child || status)
        damaged("a child failed");
}

static void map_zeros(struct page *start, uint32_t pages)
{
    if (mmap(start, pages * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != start)
        damaged("mmap failed");
}

static void cause_upheaval(uint32_t random)
{
    const uint32_t first = (random >> 4) % FLEETING_PAGES, count = 1 + (random >> 8) % (FLEETING_PAGES - first);
    const uint32_t kind = random % 6;

    if (kind == 0)
        fork_and_check((random >> 12) % WORKERS);
    if (kind == 1)
        madvise(steady + first * PAGES / FLEETING_PAGES, count * PAGES / FLEETING_PAGES * PAGE, MADV_PAGEOUT);
    if (kind == 2)
        madvise(fleeting + first, count * PAGE, MADV_DONTNEED);
    if (kind == 3)
        mprotect(fleeting + first, count * PAGE, random >> 12 & 1 ? PROT_READ : PROT_NONE);
    if (kind >= 4)
        munmap(fleeting + first, count * PAGE);
    sched_yield();
    if (kind >= 3)
        map_zeros(fleeting + first, count);
}

static uint32_t total_steps(void)
{
    uint32_t total = 0;

    for (uint32_t worker = 0; worker < WORKERS; worker++)
        total += steps_done[worker];
    return total;
}

static uint32_t run_seed(void)
{
    uint32_t state = first_state(WORKERS), sum = 0;
    pthread_t workers[WORKERS];

    map_zeros(steady, PAGES);
    map_zeros(fleeting, FLEETING_PAGES);
    for (uint32_t worker = 0; worker < WORKERS; worker++) {
        steps_done[worker] = 0;
        if (pthread_create(&workers[worker], NULL, work, (void *)worker))
            damaged("pthread_create failed");
    }
    for (uint32_t upheaval = 0; upheaval < UPHEAVALS; upheaval++) {
        while (total_steps() < upheaval * WORKERS * STEPS / UPHEAVALS)
            usleep(200);
        cause_upheaval(next_random(&state));
    }
    for (uint32_t worker = 0; worker < WORKERS; worker++)
        pthread_join(workers[worker], NULL);
    for (uint32_t page = 0; page < PAGES; page++)
        for (uint32_t word = 0; word <= WORKERS; word++)
            sum = sum * 31 + (word < WORKERS ? steady[page].own[word] : steady[page].common);
    return sum;
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fputs("usage: thread_mixer FIRST LAST\n", stderr);
        return 2;
    }
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = on_fault, .sa_flags = SA_NODEFER}, NULL);
    for (seed = strtoul(arguments[1], NULL, 10); seed <= strtoul(arguments[2], NULL, 10); seed++) {
        printf("thread_mixer seed=%u sum=%08x\n", seed, run_seed());
        fflush(stdout);
    }
    return 0;
}
