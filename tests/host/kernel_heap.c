/* The kernel's pages and heap, compiled here with an array for their RAM. */
#include <criterion/criterion.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/layout.h"

#undef KERNEL_BASE
#undef DIRECT_BYTES
#define DIRECT_BYTES 0x1000000
#define KERNEL_BASE ((uintptr_t)ram)
#define KERNEL_LOG_H
#define refuse(...) abort()
#define kernel_start (*ram_for_kernel)
#define kernel_end (*ram_after_kernel)

static _Alignas(PAGE_SIZE) char ram[DIRECT_BYTES];
const char (*ram_for_kernel)[] = (const void *)(ram + 0x100000), (*ram_after_kernel)[] = (const void *)(ram + 0x140000);

#include "kernel/heap.c"   // NOLINT(bugprone-suspicious-include)
#include "kernel/memory.c" // NOLINT(bugprone-suspicious-include)

enum { HOLE = 0x800000, HOLE_END = 0x900800, LOW_END = 0x9fc00 };

static void boot_with_a_hole(void)
{
    static const struct boot_info info = {
        .range_count = 3, .ranges = {{0, LOW_END, true}, {0x100000, DIRECT_BYTES, true}, {HOLE, HOLE_END, false}}};

    memory_init(&info);
}

TestSuite(heap, .init = boot_with_a_hole);

static bool overlaps(const void *block, size_t bytes, uint32_t start, uint32_t end)
{
    return physical_of(block) < end && physical_of(block) + bytes > start;
}

static bool is_all(const uint8_t *block, size_t bytes, uint8_t value)
{
    return block[0] == value && memcmp(block, block + 1, bytes - 1) == 0;
}

Test(heap, pieces_are_all_of_ram_and_join_again)
{
    const uint32_t pages = memory.free_pages, longest = pages_longest_run();
    uint32_t lengths[4] = {pages, pages, pages, pages};
    void *pieces[4];

    cr_assert_null(pages_alloc(longest + 1));
    for (size_t index = 0; index < 4; index++)
        pieces[index] = pages_alloc_piece(&lengths[index]);
    cr_assert_null(pieces[3]);
    cr_assert_eq(lengths[0], longest);
    cr_assert_eq(lengths[0] + lengths[1] + lengths[2], pages);
    for (uint32_t odd = 0; odd < 2; odd++)
        for (size_t index = 0; index < 3; index++)
            for (size_t page = odd; page < lengths[index]; page += 2)
                pages_free((char *)pieces[index] + page * PAGE_SIZE, 1);
    cr_assert_eq(memory.free_pages, pages);
    cr_assert_eq(pages_longest_run(), longest);
}

Test(heap, blocks_are_zeroed_aligned_and_apart_until_it_is_full)
{
    static struct {
        uint8_t *bytes;
        size_t size;
    } blocks[6000];
    unsigned seed = 1, refusals = 0;

    for (unsigned step = 0; step < 40000; step++) {
        const unsigned index = (unsigned)rand_r(&seed) % 6000;
        uint8_t *block = blocks[index].bytes;
        if (block && !is_all(block, blocks[index].size, (uint8_t)index))
            cr_assert_fail("a block was overwritten by step %u", step);
        heap_free(block, blocks[index].size);
        const size_t size = blocks[index].size = 1 + (size_t)rand_r(&seed) % (step % 8 ? PAGE_SIZE : 6 * PAGE_SIZE);
        block = blocks[index].bytes = heap_alloc(size);
        refusals += !block;
        if (!block)
            continue;
        if (!is_all(block, size, 0) || physical_of(block) % (size < PAGE_SIZE ? 32 : PAGE_SIZE) ||
            overlaps(block, size, 0, PAGE_SIZE) || overlaps(block, size, LOW_END, 0x140000) ||
            overlaps(block, size, HOLE, HOLE_END))
            cr_assert_fail("a bad block at step %u", step);
        memset(block, (uint8_t)index, size);
    }
    cr_assert_gt(refusals, 1000);
    for (size_t index = 0; index < 6000; index++)
        heap_free(blocks[index].bytes, blocks[index].size);
    cr_assert_eq(memory.heap_bytes, 0);
}

Test(heap, every_size_wastes_little_and_gives_its_pages_back)
{
    static void *blocks[0x200000 / 32];

    for (size_t size = 32; size < PAGE_SIZE; size += 32) {
        const uint32_t before = memory.free_pages;
        const size_t count = 0x200000 / size;
        for (size_t index = 0; index < count; index++)
            blocks[index] = heap_alloc(size);
        const size_t taken = (size_t)(before - memory.free_pages) * PAGE_SIZE;
        cr_assert_leq(taken, count * size * (size == 1280 || size == 2560 ? 101 : 113) / 100, "size %zu", size);
        for (size_t index = 0; index < count; index++)
            heap_free(blocks[index], size);
        cr_assert_leq(before - memory.free_pages, LONGEST_SLAB, "size %zu", size);
    }
}
