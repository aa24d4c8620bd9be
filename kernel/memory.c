#include "kernel/memory.h"

#include "kernel/log.h"

enum { PAGES = DIRECT_BYTES / PAGE_SIZE, GRAIN = 32, LARGEST_SMALL = PAGE_SIZE / 2 };

struct free_block {
    struct free_block *next;
};

extern const char kernel_start[], kernel_end[];

struct memory_usage memory;
static uint32_t free_map[PAGES / 32];
static uint32_t lowest_free; /* no page below it is free */
static struct free_block *free_blocks[LARGEST_SMALL / GRAIN + 1];

static bool is_free(uint32_t page)
{
    return free_map[page / 32] >> page % 32 & 1;
}

static void mark(uint64_t first, uint64_t end, bool free)
{
    for (uint32_t page = first < PAGES ? (uint32_t)first : PAGES; page < end && page < PAGES; page++) {
        memory.free_pages += (uint32_t)(free - is_free(page));
        free_map[page / 32] = (free_map[page / 32] & ~(1U << page % 32)) | (uint32_t)free << page % 32;
    }
}

static void reserve(uint64_t start, uint64_t end)
{
    mark(start / PAGE_SIZE, end / PAGE_SIZE + (end % PAGE_SIZE != 0), false);
}

static bool is_ram(uint32_t start, uint32_t end)
{
    for (uint32_t page = start / PAGE_SIZE; page < pages_for(end); page++)
        if (!is_free(page))
            return false;
    return true;
}

void memory_init(const struct boot_info *info)
{
    const struct boot_range *const end = info->ranges + info->range_count;

    for (const struct boot_range *range = info->ranges; range < end; range++) {
        if (!range->usable)
            continue;
        mark(range->start / PAGE_SIZE + (range->start % PAGE_SIZE != 0), range->end / PAGE_SIZE, true);
        memory.ram_bytes += range->end - range->start;
        if (range->end > DIRECT_BYTES)
            memory.unused_bytes += range->end - (range->start > DIRECT_BYTES ? range->start : DIRECT_BYTES);
    }
    for (const struct boot_range *range = info->ranges; range < end; range++)
        if (!range->usable)
            reserve(range->start, range->end);
    for (uint32_t index = 0; index < info->module_count; index++)
        if (!is_ram(info->modules[index].start, info->modules[index].end))
            refuse("the module '", info->modules[index].name, "' does not fit in RAM; give the machine more");
    for (uint32_t index = 0; index < info->module_count; index++)
        reserve(info->modules[index].start, info->modules[index].end);
    reserve(0, PAGE_SIZE);
    reserve(physical_of(kernel_start), physical_of(kernel_end));
}

/* The first free run of `count` pages, or else the longest there is. Returns its length. */
static uint32_t find_run(uint32_t count, uint32_t *first)
{
    uint32_t run = 0, longest = 0;

    while (lowest_free < PAGES && !is_free(lowest_free))
        lowest_free += free_map[lowest_free / 32] ? 1 : 32 - lowest_free % 32;
    for (uint32_t page = lowest_free; page < PAGES && longest < count; page++) {
        run = is_free(page) ? run + 1 : 0;
        if (run > longest) {
            longest = run;
            *first = page + 1 - run;
        }
        if (!free_map[page / 32])
            page |= 31;
    }
    return longest;
}

uint32_t pages_longest_run(void)
{
    uint32_t first = 0;

    return find_run(PAGES, &first);
}

__attribute__((noinline)) void *pages_alloc(uint32_t count)
{
    uint32_t first = 0;

    if (count > memory.free_pages || find_run(count, &first) < count)
        return NULL;
    mark(first, first + count, false);
    return pointer_to(first * PAGE_SIZE);
}

static void push(struct free_block **list, void *block)
{
    ((struct free_block *)block)->next = *list;
    *list = block;
}

/* Cuts a page into blocks of one size. They keep that size for good. */
static __attribute__((noinline)) void refill(size_t grains)
{
    uint8_t *page = pages_alloc(1);

    for (size_t offset = 0; page && offset + grains * GRAIN <= PAGE_SIZE; offset += grains * GRAIN)
        push(&free_blocks[grains], page + offset);
}

static void *take_small(size_t grains)
{
    if (!free_blocks[grains])
        refill(grains);
    struct free_block *block = free_blocks[grains];
    if (block)
        free_blocks[grains] = block->next;
    return block;
}

static size_t grains_for(size_t bytes)
{
    return bytes ? (bytes + GRAIN - 1) / GRAIN : 1;
}

void *heap_alloc(size_t bytes)
{
    if (++memory.allocations == memory.fail_at && memory.fail_at)
        return NULL;
    void *block = bytes <= LARGEST_SMALL ? take_small(grains_for(bytes)) : pages_alloc(pages_for(bytes));
    if (!block)
        return NULL;
    memory.heap_bytes += bytes;
    return __builtin_memset(block, 0, bytes);
}

void heap_free(void *block, size_t bytes)
{
    if (!block)
        return;
    memory.heap_bytes -= bytes;
    if (bytes <= LARGEST_SMALL) {
        push(&free_blocks[grains_for(bytes)], block);
        return;
    }
    const uint32_t first = physical_of(block) / PAGE_SIZE;
    mark(first, first + pages_for(bytes), true);
    if (first < lowest_free)
        lowest_free = first;
}
