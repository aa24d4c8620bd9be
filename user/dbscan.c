/*
 * dbscan: a database's join. It scans a TABLE of blocks SCANS times, and probes an INDEX twice for each block.
 *
 * The index is worth keeping in memory and the table is not, but only the program knows that.
 *
 *   paged   leaves both to the pager, and the scan pushes the index out
 *   advise  tells the pager: the table is sequential, and what the scan has passed is cold
 *   raw     keeps the table on /dev/raw, and moves it through one small buffer
 *   mapped  keeps it there too, but reads it through a mapping, and so leaves the buffering to the pager
 */
#include "user/lib/pages.h"

#include <stddef.h>

const char task_name[] = "dbscan";
const char task_usage[] = "[paged|advise|raw|mapped [TABLE [INDEX [SCANS]]]]";

enum mode { PAGED, ADVISE, RAW, MAPPED };
enum { EXTENT_BLOCKS = 16, PROBES = 2, FIRST_IDENTITY = MAX_PAGES };

struct table {
    enum mode mode;
    uint32_t blocks;
    uint32_t *memory; /* the whole table, or the buffer for one extent */
    uint32_t disk;
};

static void advise(const volatile void *memory, uint32_t pages, uint32_t advice)
{
    if (linux_call(LINUX_MADVISE, (uint32_t)memory, pages * PAGE_BYTES, advice, 0) < 0)
        task_give_up("madvise failed");
}

static uint32_t extent_blocks(const struct table *table, uint32_t first)
{
    return table->blocks - first < EXTENT_BLOCKS ? table->blocks - first : EXTENT_BLOCKS;
}

static uint32_t *extent_memory(const struct table *table, uint32_t first)
{
    return table->mode == RAW ? table->memory : table->memory + first * PAGE_WORDS;
}

static void transfer(const struct table *table, enum linux_call call, uint32_t first)
{
    uint32_t bytes = extent_blocks(table, first) * PAGE_BYTES;

    if (linux_call(call, table->disk, (uint32_t)table->memory, bytes, first * PAGE_BYTES) != (int32_t)bytes)
        task_give_up("/dev/raw cannot hold the table: the option raw needs 4K for each block");
}

static uint32_t *map_disk(const struct table *table)
{
    enum { OLD_MMAP = 90, MAP_SHARED = 1 }; /* it takes its six arguments from memory */
    const uint32_t arguments[] = {0, table->blocks * PAGE_BYTES, PROT_READ, MAP_SHARED, table->disk, 0};
    const uint32_t address = (uint32_t)linux_call((enum linux_call)OLD_MMAP, (uint32_t)arguments, 0, 0, 0);

    if (address % PAGE_BYTES != 0)
        task_give_up("cannot map /dev/raw");
    return (uint32_t *)address;
}

static struct table create_table(enum mode mode, uint32_t blocks)
{
    struct table table = {mode, blocks, task_allocate((mode == RAW ? EXTENT_BLOCKS : blocks) * PAGE_BYTES), 0};

    if (mode == RAW) {
        int32_t disk = linux_call(LINUX_OPEN, (uint32_t) "/dev/raw", O_RDWR, 0, 0);
        if (disk < 0)
            task_give_up("cannot open /dev/raw: boot with the option raw, such as raw=4M");
        table.disk = (uint32_t)disk;
    }
    for (uint32_t first = 0; first < blocks; first += EXTENT_BLOCKS) {
        for (uint32_t block = 0; block < extent_blocks(&table, first); block++)
            page_fill(extent_memory(&table, first) + block * PAGE_WORDS, FIRST_IDENTITY + first + block);
        if (mode == RAW)
            transfer(&table, LINUX_PWRITE64, first);
    }
    return table;
}

static uint32_t scan_extent(const struct table *table, uint32_t first, struct pages *index)
{
    const uint32_t *extent = extent_memory(table, first);
    uint32_t blocks = extent_blocks(table, first), damaged = 0;

    if (table->mode == RAW)
        transfer(table, LINUX_PREAD64, first);
    for (uint32_t block = 0; block < blocks; block++) {
        damaged += page_damage(extent + block * PAGE_WORDS, FIRST_IDENTITY + first + block);
        for (uint32_t probe = 0; probe < PROBES; probe++)
            pages_touch(index, 0, index->count);
    }
    if (table->mode == ADVISE)
        advise(extent, blocks, MADV_COLD);
    return damaged;
}

uint32_t task_main(void)
{
    static const char *const modes[] = {"paged", "advise", "raw", "mapped", NULL};
    enum mode mode = argument_word("mode", modes);
    uint32_t blocks = argument_number("table", 768, 1, MAX_PAGES / 2);
    uint32_t index_pages = argument_number("index", 128, 1, MAX_PAGES / 2);
    uint32_t scans = argument_number("scans", 8, 0, UINT32_MAX);
    arguments_end();

    struct table table = create_table(mode == MAPPED ? RAW : mode, blocks);
    struct pages index = pages_create(index_pages);
    uint32_t damaged = 0;

    if (mode == MAPPED)
        table = (struct table){MAPPED, blocks, map_disk(&table), table.disk};
    if (mode == ADVISE) {
        advise(table.memory, blocks, MADV_SEQUENTIAL);
        advise(index.words, index_pages, MADV_RANDOM);
    }
    for (uint32_t scan = 0; scan < scans; scan++)
        for (uint32_t first = 0; first < blocks; first += EXTENT_BLOCKS)
            damaged += scan_extent(&table, first, &index);
    return damaged + pages_check(&index);
}
