/*
 * costs BALLAST_PAGES TASKS SHARERS MAPPINGS: the instructions of one small task's paging, in a system of any size.
 *
 * A sleeping task fills memory and swap with the ballast. TASKS more sleep beside it, SHARERS of them with this task's
 * pages, and this task has MAPPINGS untouched mappings. Boot with hz=1000 under -icount, where rdtsc counts
 * instructions.
 */
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGE = 4096, PAGES = 64, ROUNDS = 8, TICK_NS = 1000000, TICKS = 40, MOST_SLEEPERS = 510 };

static pid_t sleepers[MOST_SLEEPERS];
static size_t sleeper_count;

static uint64_t now(void)
{
    return __builtin_ia32_rdtsc();
}

static volatile char *fresh(size_t pages, int protection)
{
    void *memory = mmap(NULL, pages * PAGE, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (memory == MAP_FAILED)
        exit(3);
    return memory;
}

/* In an order that is not read ahead. Returns the time that it took. */
static uint64_t write_each(volatile char *memory, size_t pages)
{
    const uint64_t began = now();

    for (size_t page = 0; page < pages; page++)
        memory[(pages == PAGES ? page * 27 % PAGES : page) * PAGE] = 1;
    return now() - began;
}

/* Returns when the child has written its own pages and sleeps. */
static pid_t start_sleeper(size_t pages)
{
    int ends[2];
    char byte = 0;

    if (pipe(ends))
        exit(3);
    const pid_t child = fork();
    if (child == 0) {
        if (pages)
            write_each(fresh(pages, PROT_READ | PROT_WRITE), pages);
        close(ends[1]);
        for (;;)
            sleep(1000);
    }
    close(ends[1]);
    if (child < 0 || read(ends[0], &byte, 1) != 0)
        exit(3);
    close(ends[0]);
    return child;
}

static void add_sleepers(long count, size_t pages)
{
    for (; count > 0 && sleeper_count < MOST_SLEEPERS; count--)
        sleepers[sleeper_count++] = start_sleeper(pages);
}

static uint64_t stop(pid_t child)
{
    const uint64_t began = now();

    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    return now() - began;
}

/* What the timer adds to a loop of known length, for each of its periods. */
static uint64_t tick_cost(void)
{
    uint32_t turns = TICKS * TICK_NS / 2;
    const uint64_t began = now();

    __asm__ volatile("1: dec %0; jnz 1b" : "+r"(turns));
    const uint64_t took = now() - began;
    return (took - (uint64_t)TICKS * TICK_NS) * TICK_NS / took;
}

static int by_size(const void *first, const void *second)
{
    const uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;

    return (a > b) - (a < b);
}

/* The median leaves out the rounds into which a tick fell. */
static void print_median(const char *name, uint64_t rounds[ROUNDS], unsigned each)
{
    qsort(rounds, ROUNDS, sizeof *rounds, by_size);
    printf(" %s=%llu", name, (unsigned long long)rounds[ROUNDS / 2] / each);
}

static void measure(volatile char *shared)
{
    uint64_t zero[ROUNDS], swap[ROUNDS], cow[ROUNDS], unmap[ROUNDS], forks[ROUNDS], exits[ROUNDS];
    const uint64_t tick = tick_cost();

    for (size_t round = 0; round < ROUNDS; round++) {
        uint64_t began = now();
        const pid_t child = fork();
        if (child == 0)
            _exit((int)sleep(1000));
        forks[round] = now() - began;
        exits[round] = stop(child);
    }
    for (size_t round = 0; round < ROUNDS; round++)
        cow[round] = write_each(shared + round * (PAGES / ROUNDS) * PAGE, PAGES / ROUNDS);
    volatile char *memory[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++)
        zero[round] = write_each(memory[round] = fresh(PAGES, PROT_READ | PROT_WRITE), PAGES);
    for (size_t round = 0; round < ROUNDS; round++) {
        madvise((void *)memory[round], (size_t)PAGES * PAGE, MADV_PAGEOUT);
        swap[round] = write_each(memory[round], PAGES);
        const uint64_t began = now();
        munmap((void *)memory[round], (size_t)PAGES * PAGE);
        unmap[round] = now() - began;
    }
    printf("costs tick=%llu", (unsigned long long)tick);
    print_median("zero_fault", zero, PAGES);
    print_median("swap_fault", swap, PAGES);
    print_median("cow_fault", cow, PAGES / ROUNDS);
    print_median("fork", forks, 1);
    print_median("exit", exits, 1);
    print_median("munmap", unmap, 1);
    printf("\n");
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    add_sleepers(atol(argv[2]), 0);
    add_sleepers(1, (size_t)atol(argv[1]));
    volatile char *shared = fresh(PAGES, PROT_READ | PROT_WRITE);
    write_each(shared, PAGES);
    add_sleepers(atol(argv[3]), 0);
    for (long index = 0; index < atol(argv[4]); index++)
        fresh(1, index % 2 ? PROT_READ : PROT_NONE);
    measure(shared);
    while (sleeper_count)
        stop(sleepers[--sleeper_count]);
    return 0;
}
