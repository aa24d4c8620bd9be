/*
 * file_mixer FIRST LAST [/dev/raw]: for each seed, changes one file at random through write(), a shared and a private
 * mapping, children and truncation. /dev/raw is not truncated, and takes whole blocks.
 *
 * It checks what it reads against a model, and prints a digest of it. file_mixer.expected is what Linux printed.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* The file is made of cells. A cell's words follow from its stamp, and stamp 0 is zeros. */
enum { PAGE = 4096, CELL = 512, WORDS = CELL / 4, PAGE_CELLS = PAGE / CELL, PAGES = 64, CELLS = PAGES * PAGE_CELLS };
enum { LONGEST = 4 * PAGE_CELLS, STEPS = 80, CHILD_STEPS = 12, GENERATIONS = 2 };

struct span {
    uint32_t first, count;
};

/* Children change this too. Their parent waits meanwhile, so the order is fixed. */
static struct {
    uint32_t digest, damaged, cells, last_stamp;
    uint32_t stamps[CELLS];
    uint32_t lives[PAGES]; /* a truncation ends a page's life, and with it every private copy */
} * model;

static struct {
    uint32_t life; /* in which it was copied, or 0 */
    uint32_t stamps[PAGE_CELLS];
} copies[PAGES];

static uint32_t buffer[LONGEST * WORDS], *shared, *private, random_state;
static int file;
static bool is_disk;

static uint32_t random_below(uint32_t bound)
{
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 8) % bound;
}

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static void observe(uint32_t actual, uint32_t expected)
{
    model->digest = (model->digest ^ actual) * 16777619;
    model->damaged += actual != expected;
}

static uint32_t stamp_cell(uint32_t *cell)
{
    const uint32_t stamp = ++model->last_stamp;

    for (uint32_t word = 0; word < WORDS; word++)
        cell[word] = stamp * (2 * word + 1);
    return stamp;
}

static void observe_cell(const uint32_t *cell, uint32_t stamp)
{
    uint32_t wrong = 0;

    for (uint32_t word = 0; word < WORDS; word++)
        wrong |= cell[word] ^ stamp * (2 * word + 1);
    observe(cell[0] + wrong, stamp);
    model->damaged += wrong != 0;
}

/* Some cells below `end`, or none. */
static struct span random_span(uint32_t end)
{
    const uint32_t first = random_below(end + 1), count = 1 + random_below(LONGEST);

    return (struct span){first, least(count, end - first)};
}

static struct span transfer_span(void)
{
    const struct span span = random_span(CELLS);
    const uint32_t unit = is_disk ? PAGE_CELLS : 1;

    return (struct span){span.first / unit * unit, span.count / unit * unit};
}

static uint32_t cells_mapped(void)
{
    return (model->cells + PAGE_CELLS - 1) / PAGE_CELLS * PAGE_CELLS;
}

static void write_cells(struct span span)
{
    for (uint32_t cell = 0; cell < span.count; cell++)
        model->stamps[span.first + cell] = stamp_cell(buffer + cell * WORDS);
    observe((uint32_t)pwrite(file, buffer, span.count * CELL, (off_t)span.first * CELL), span.count * CELL);
    if (span.count && span.first + span.count > model->cells)
        model->cells = span.first + span.count;
}

static void read_cells(struct span span)
{
    const uint32_t count = least(span.count, model->cells - least(span.first, model->cells));

    observe((uint32_t)pread(file, buffer, span.count * CELL, (off_t)span.first * CELL), count * CELL);
    for (uint32_t cell = 0; cell < count; cell++)
        observe_cell(buffer + cell * WORDS, model->stamps[span.first + cell]);
}

static bool is_copied(uint32_t page)
{
    return copies[page].life == model->lives[page];
}

static void store_shared(struct span span)
{
    for (uint32_t cell = span.first; cell < span.first + span.count; cell++)
        model->stamps[cell] = stamp_cell(shared + cell * WORDS);
}

static void store_private(struct span span)
{
    for (uint32_t cell = span.first; cell < span.first + span.count; cell++) {
        const uint32_t page = cell / PAGE_CELLS;
        if (!is_copied(page))
            memcpy(copies[page].stamps, &model->stamps[page * PAGE_CELLS], sizeof copies[page].stamps);
        copies[page].life = model->lives[page];
        copies[page].stamps[cell % PAGE_CELLS] = stamp_cell(private + cell * WORDS);
    }
}

static void load_both(struct span span)
{
    for (uint32_t cell = span.first; cell < span.first + span.count; cell++) {
        const uint32_t page = cell / PAGE_CELLS;
        observe_cell(shared + cell * WORDS, model->stamps[cell]);
        observe_cell(private + cell * WORDS,
                     is_copied(page) ? copies[page].stamps[cell % PAGE_CELLS] : model->stamps[cell]);
    }
}

static void resize(uint32_t cells)
{
    observe((uint32_t)ftruncate(file, (off_t)cells * CELL), 0);
    model->cells = cells;
    memset(&model->stamps[cells], 0, (CELLS - cells) * sizeof *model->stamps);
    for (uint32_t page = cells_mapped() / PAGE_CELLS; page < PAGES; page++)
        model->lives[page]++;
    /* The kernel meets the missing page as the task would, and says so without a signal. */
    if (cells_mapped() < CELLS)
        observe(pwrite(file, private + cells_mapped() * WORDS, 1, 0) < 0 && errno == EFAULT, true);
}

static void unmap_both(void)
{
    observe((uint32_t)(munmap(shared, PAGES * PAGE) | munmap(private, PAGES * PAGE) | fsync(file)), 0);
    shared = private = NULL;
}

static void map_afresh(uint32_t **memory, int sharing)
{
    if (*memory)
        observe((uint32_t)munmap(*memory, PAGES * PAGE), 0);
    *memory = mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE, sharing, file, 0);
    observe(*memory != MAP_FAILED, true);
    if (sharing == MAP_PRIVATE)
        memset(copies, 0, sizeof copies);
}

static void write_while_unmapped(void)
{
    unmap_both();
    write_cells(transfer_span());
    read_cells(transfer_span());
    map_afresh(&shared, MAP_SHARED);
    map_afresh(&private, MAP_PRIVATE);
}

static void advise(void)
{
    const uint32_t page = random_below(PAGES), pages = least(1 + random_below(8), PAGES - page), kind = random_below(4);
    char *start = (char *)(kind ? shared : private) + page * PAGE;

    if (kind == 3)
        observe((uint32_t)msync(start, pages * PAGE, MS_SYNC), 0);
    else
        observe((uint32_t)madvise(start, pages * PAGE, kind == 2 ? MADV_PAGEOUT : MADV_DONTNEED), 0);
    if (!kind)
        memset(&copies[page], 0, pages * sizeof *copies);
}

static void mix(uint32_t steps, uint32_t generation);

static void let_a_child_mix(uint32_t generation)
{
    const uint32_t seed = random_below(1 << 24);
    int status = -1;

    if (fork() == 0) {
        random_state = seed;
        mix(CHILD_STEPS, generation + 1);
        _exit(0);
    }
    wait(&status);
    observe((uint32_t)status, 0);
}

static void mix(uint32_t steps, uint32_t generation)
{
    while (steps--) {
        const uint32_t choice = random_below(40);
        if (choice < 9)
            write_cells(transfer_span());
        else if (choice < 14)
            read_cells(transfer_span());
        else if (choice < 20)
            store_shared(random_span(model->cells));
        else if (choice < 25)
            store_private(random_span(model->cells));
        else if (choice < 32)
            load_both(random_span(cells_mapped()));
        else if (choice < 34 && !is_disk)
            resize(random_below(CELLS + 1));
        else if (choice < 34)
            write_while_unmapped();
        else if (choice == 34)
            map_afresh(&shared, MAP_SHARED);
        else if (choice == 35)
            map_afresh(&private, MAP_PRIVATE);
        else if (choice < 39)
            advise();
        else if (generation < GENERATIONS)
            let_a_child_mix(generation);
    }
}

/* The disk keeps its contents from one seed to the next. */
static void run_seed(uint32_t seed, const char *path)
{
    if (!is_disk) {
        memset(model, 0, sizeof *model);
        unlink(path);
    }
    for (uint32_t page = 0; page < PAGES; page++)
        model->lives[page] = 1;
    model->cells = is_disk ? CELLS : 0;
    random_state = seed * 2654435761U;
    file = open(path, O_RDWR | (is_disk ? 0 : O_CREAT), 0666);
    map_afresh(&shared, MAP_SHARED);
    map_afresh(&private, MAP_PRIVATE);
    mix(STEPS, 0);
    load_both((struct span){0, cells_mapped()});
    unmap_both();
    observe((uint32_t)posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED), 0);
    for (uint32_t cell = 0; cell < CELLS; cell += LONGEST)
        read_cells((struct span){cell, LONGEST});
    close(file);
    dprintf(STDOUT_FILENO, "file_mixer seed=%u digest=%08x damaged=%u\n", seed, model->digest, model->damaged);
}

int main(int count, char **arguments)
{
    if (count < 3)
        return 2;
    is_disk = count > 3;
    model = mmap(NULL, sizeof *model, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (uint32_t seed = strtoul(arguments[1], NULL, 10); seed <= strtoul(arguments[2], NULL, 10); seed++)
        run_seed(seed, is_disk ? arguments[3] : "mixed");
    return 0;
}
