/*
 * survivor: a short run of mmap, swapping, fork, pipes and munmap, for tests that inject failures.
 *
 * A call may fail and a task may be killed, but no word may be wrong. It prints "damaged" and exits with 1 for
 * a wrong word, and exits with 3 if it could not finish. A call that failed must have left the data as it was.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGE = 4096, WORDS = 1024, PAGES = 24, DAMAGED = 1, UNFINISHED = 3 };

static bool unfinished;

static bool worked(bool result)
{
    unfinished |= !result;
    return result;
}

static void stamp(volatile uint32_t *memory, uint32_t pages, uint32_t seed)
{
    for (uint32_t page = 0; page < pages; page++)
        memory[page * WORDS] = memory[page * WORDS + WORDS - 1] = seed + page;
}

static void verify(const volatile uint32_t *memory, uint32_t pages, uint32_t seed)
{
    for (uint32_t page = 0; page < pages; page++) {
        if (memory[page * WORDS] != seed + page || memory[page * WORDS + WORDS - 1] != seed + page) {
            puts("damaged");
            fflush(stdout);
            _exit(DAMAGED);
        }
    }
}

static void reshape(uint32_t *memory, uint32_t seed)
{
    worked(munmap(memory + 8 * WORDS, 4 * PAGE) == 0);
    worked(mprotect(memory + 14 * WORDS, 2 * PAGE, PROT_READ) == 0);
    uint32_t *moved = mremap(memory + 2 * WORDS, 4 * PAGE, 8 * PAGE, MREMAP_MAYMOVE);
    verify(worked(moved != MAP_FAILED) ? moved : memory + 2 * WORDS, 4, seed + 2);
    verify(memory + 12 * WORDS, PAGES - 12, seed + 12);
}

int main(void)
{
    uint32_t *private = mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint32_t *shared = mmap(NULL, 4 * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int ends[2], status = 0;

    if (private == MAP_FAILED || shared == MAP_FAILED || pipe(ends) != 0)
        return UNFINISHED;
    stamp(shared, 4, 500);
    stamp(private, PAGES, 100);

    pid_t child = fork();
    uint32_t seed = child == 0 ? 200 : 300;
    verify(private, PAGES, 100);
    verify(shared, 4, 500);
    stamp(private, PAGES, seed);
    if (worked(write(ends[1], shared, 4) == 4) && worked(read(ends[0], &status, 4) == 4))
        verify(shared, 1, (uint32_t)status);
    reshape(private, seed);
    if (child == 0 && !unfinished)
        execl("/recurse", "recurse", "20", NULL);
    if (child == 0)
        return UNFINISHED;
    worked(child > 0 && wait(&status) == child && status == 0);
    return unfinished ? UNFINISHED : 0;
}
