/*
 * mixer FIRST LAST: for each seed, mixes mmap, munmap, mprotect, mremap, madvise, brk and fork at random.
 *
 * It checks its memory against a model throughout, and prints a digest of every result and every word that
 * it read. No address goes into the digest, so Linux prints the same: mixer.expected is what Linux printed.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGE = 4096, WORDS = 1024, ARENA = 96, HEAP = 24, LONGEST = 12, FILE_PAGES = 64 };
enum { STEPS = 250, CHILD_STEPS = 25, GENERATIONS = 2, MAX_SHARED = 16384 };
enum kind { UNMAPPED, PRIVATE, SHARED, FROM_FILE };

/* What one page should be. Pages from ARENA on are the heap. */
struct page {
    enum kind kind;
    int protection;
    uint32_t run;    /* neighbours with the same number are certainly one mapping on Linux */
    uint32_t source; /* the page of the file, or the index in `shared->stamps` */
    uint32_t stamp;  /* of the last store to a private page, or 0 */
};

struct range {
    uint32_t first, count;
};

static struct page model[ARENA + HEAP];
static char *const arena = (char *)0x30000000;
static char *heap;
static uint32_t random_state, runs, heap_pages;
static int file, probe[2];

/* Children add to this too. Their parent waits meanwhile, so the order is fixed. */
static struct {
    uint32_t digest, damaged, used;
    uint32_t stamps[MAX_SHARED];
} * shared;

static uint32_t random_below(uint32_t bound)
{
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 8) % bound;
}

static void observe(uint32_t actual, uint32_t expected)
{
    shared->digest = (shared->digest ^ actual) * 16777619;
    shared->damaged += actual != expected;
}

static void observe_call(bool succeeded, int expected_error)
{
    observe(succeeded ? 0 : (uint32_t)errno, (uint32_t)expected_error);
}

static void *address_of(uint32_t page)
{
    return page < ARENA ? arena + page * PAGE : heap + (page - ARENA) * PAGE;
}

static uint32_t *stamp_of(uint32_t page)
{
    return model[page].kind == SHARED ? &shared->stamps[model[page].source] : &model[page].stamp;
}

/* A store changes the first and the last word. The middle one stays as it began. */
static void check_page(uint32_t page)
{
    const volatile uint32_t *words = address_of(page);
    static const uint32_t places[] = {0, WORDS / 2, WORDS - 1};

    if (model[page].protection == PROT_NONE) {
        observe_call(write(probe[1], address_of(page), 1) == 1, EFAULT);
        return;
    }
    for (size_t index = 0; index < 3; index++) {
        uint32_t expected = index == 1 ? 0 : *stamp_of(page);
        if (expected == 0 && model[page].kind == FROM_FILE)
            observe_call(pread(file, &expected, 4, (off_t)model[page].source * PAGE + (off_t)places[index] * 4) == 4,
                         0);
        observe(words[places[index]], expected);
    }
}

static void check_all(void)
{
    for (uint32_t page = 0; page < ARENA + HEAP; page++)
        check_page(page);
}

static void store(uint32_t page)
{
    volatile uint32_t *words = address_of(page);

    if (model[page].protection & PROT_WRITE)
        words[0] = words[WORDS - 1] = *stamp_of(page) = 1 + random_below(1 << 24);
    else
        observe_call(pread(file, address_of(page), 1, 0) == 1, EFAULT);
}

static void touch_some(void)
{
    for (int touch = 0; touch < 8; touch++) {
        uint32_t page = random_below(ARENA + HEAP);
        if (random_below(2))
            store(page);
        check_page(page);
    }
}

static struct range random_range(void)
{
    uint32_t count = 1 + random_below(LONGEST);

    return (struct range){random_below(ARENA - count + 1), count};
}

static int random_protection(void)
{
    static const int choices[] = {PROT_NONE, PROT_READ};
    uint32_t choice = random_below(8);

    return choice < 2 ? choices[choice] : PROT_READ | PROT_WRITE;
}

static void forget(struct range range)
{
    for (uint32_t page = range.first; page < range.first + range.count; page++)
        model[page] = (struct page){0};
}

/* How many pages at the start of the range are mapped, or are free. */
static uint32_t leading(struct range range, bool mapped)
{
    uint32_t count = 0;

    while (count < range.count && (model[range.first + count].kind != UNMAPPED) == mapped)
        count++;
    return count;
}

static void mix_mmap(void)
{
    static const enum kind kinds[] = {PRIVATE, PRIVATE, SHARED, FROM_FILE};
    struct range range = random_range();
    enum kind kind = kinds[random_below(4)];
    struct page page = {kind, random_protection(), ++runs, 0, 0};
    int flags = MAP_FIXED | (kind == SHARED ? MAP_SHARED : MAP_PRIVATE) | (kind == FROM_FILE ? 0 : MAP_ANONYMOUS);
    off_t offset = 0;

    if (kind == FROM_FILE) {
        page.source = random_below(FILE_PAGES);
        offset = (off_t)page.source * PAGE;
    } else if (kind == SHARED) {
        page.source = shared->used;
        shared->used += range.count;
    }
    void *start = address_of(range.first);
    observe_call(mmap(start, range.count * PAGE, page.protection, flags, file, offset) == start, 0);
    for (uint32_t index = 0; index < range.count; index++, page.source++)
        model[range.first + index] = page;
}

static void mix_munmap(void)
{
    struct range range = random_range();

    observe_call(munmap(address_of(range.first), range.count * PAGE) == 0, 0);
    forget(range);
}

static void mix_mprotect(void)
{
    struct range range = random_range();
    int protection = random_protection();
    uint32_t changed = leading(range, true), old_run = 0;

    observe_call(mprotect(address_of(range.first), range.count * PAGE, protection) == 0,
                 changed < range.count ? ENOMEM : 0);
    for (struct page *page = model + range.first; changed > 0; page++, changed--) {
        runs += page->run != old_run;
        old_run = page->run;
        page->run = runs;
        page->protection = protection;
    }
}

static void mix_madvise(void)
{
    static const int choices[] = {MADV_DONTNEED, MADV_WILLNEED, MADV_COLD, MADV_PAGEOUT};
    struct range range = random_range();
    int advice = choices[random_below(4)];

    observe_call(madvise(address_of(range.first), range.count * PAGE, advice) == 0,
                 leading(range, true) < range.count ? ENOMEM : 0);
    for (uint32_t index = 0; advice == MADV_DONTNEED && index < range.count; index++)
        model[range.first + index].stamp = 0;
}

static void move_in_model(struct range from, struct range to)
{
    struct page moved[LONGEST], fresh = {PRIVATE, model[from.first].protection, ++runs, 0, 0};

    for (uint32_t index = 0; index < to.count; index++) {
        moved[index] = index < from.count ? model[from.first + index] : fresh;
        moved[index].run = runs;
    }
    forget(from);
    for (uint32_t index = 0; index < to.count; index++)
        model[to.first + index] = moved[index];
}

static void mix_mremap(void)
{
    struct range from = random_range(), to = random_range();
    const struct page *first = &model[from.first];
    bool in_place = random_below(2);
    int error = 0;

    if (first->kind == UNMAPPED)
        return;
    for (uint32_t index = 1; index < from.count; index++)
        if (first[index].run != first->run)
            from.count = index;
    if (first->kind != PRIVATE && to.count > from.count)
        to.count = from.count;
    if (in_place)
        to.first = from.first;
    if (to.first + to.count > ARENA)
        return;

    if (in_place && to.count > from.count) {
        struct range added = {from.first + from.count, to.count - from.count};
        error = leading(added, false) < added.count ? ENOMEM : 0;
    } else if (!in_place && to.first < from.first + from.count && from.first < to.first + to.count) {
        error = EINVAL;
    }
    void *result = mremap(address_of(from.first), from.count * PAGE, to.count * PAGE,
                          in_place ? 0 : MREMAP_MAYMOVE | MREMAP_FIXED, address_of(to.first));
    observe_call(result == address_of(to.first), error);
    if (!error)
        move_in_model(from, to);
}

static void mix_brk(void)
{
    uint32_t pages = random_below(HEAP + 1);

    observe((char *)syscall(SYS_brk, heap + pages * PAGE) == heap + pages * PAGE, true);
    for (; heap_pages < pages; heap_pages++)
        model[ARENA + heap_pages] = (struct page){.kind = PRIVATE, .protection = PROT_READ | PROT_WRITE};
    forget((struct range){ARENA + pages, HEAP - pages});
    heap_pages = pages;
}

static void mix(int steps, int generations);

/* The parent stores to its private pages while the child runs. */
static void mix_in_child(int steps, int generations)
{
    int status = -1;

    if (fork() == 0) {
        random_state ^= 0x5bd1e995;
        mix(steps, generations);
        _exit(0);
    }
    for (uint32_t page = 0; page < ARENA + HEAP; page++)
        if (model[page].kind != SHARED && model[page].protection & PROT_WRITE && random_below(4) == 0)
            store(page);
    wait(&status);
    observe((uint32_t)status, 0);
}

static void mix(int steps, int generations)
{
    static void (*const calls[])(void) = {mix_mmap,   mix_mmap,   mix_munmap,  mix_mprotect,
                                          mix_mremap, mix_mremap, mix_madvise, mix_brk};

    for (int step = 0; step < steps; step++) {
        if (generations > 0 && random_below(80) == 0)
            mix_in_child(CHILD_STEPS, generations - 1);
        else
            calls[random_below(sizeof calls / sizeof *calls)]();
        touch_some();
    }
    check_all();
}

int main(int count, char **arguments)
{
    bool damaged = false;

    file = open("rows.txt", O_RDONLY);
    if (count != 3 || file < 0 || pipe2(probe, O_NONBLOCK) != 0) {
        fputs("usage: mixer FIRST_SEED LAST_SEED, with rows.txt at hand\n", stderr);
        return 2;
    }
    setvbuf(stdout, NULL, _IONBF, 0); /* so that the C library leaves the break alone */
    heap = (char *)((syscall(SYS_brk, 0) + PAGE - 1) & -PAGE);
    for (uint32_t seed = strtoul(arguments[1], NULL, 10); seed <= strtoul(arguments[2], NULL, 10); seed++) {
        shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        random_state = seed * 2654435761u;
        mix_in_child(STEPS, GENERATIONS);
        printf("mixer seed=%u digest=%08x damaged=%u\n", seed, shared->digest, shared->damaged);
        damaged |= shared->damaged != 0;
        munmap(shared, sizeof *shared);
    }
    return damaged;
}
