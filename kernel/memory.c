/*
 * Free pages lie in runs, each as long as it can be. A run is on the list for its order, the log2 of its length, so
 * any run of a higher order is long enough. Its first and last page are marked, and hold its length: that is how
 * pages that are freed find the runs beside them.
 */
#include "kernel/memory.h"

#include "kernel/heap.h"
#include "kernel/list.h"
#include "kernel/log.h"

enum { PAGES = DIRECT_BYTES / PAGE_SIZE, ORDERS = 32 };

struct run {
    struct link in_order;
    uint32_t length;
};

extern const char kernel_start[], kernel_end[];

struct memory_usage memory;
static uint32_t marks[PAGES / 32 + 1];
static struct list runs[ORDERS];
static uint32_t orders_with_runs; /* a bit for each */

static bool is_marked(uint32_t page)
{
    return marks[page / 32] >> page % 32 & 1;
}

static void set_mark(uint32_t page, bool marked)
{
    marks[page / 32] = (marks[page / 32] & ~(1U << page % 32)) | (uint32_t)marked << page % 32;
}

static struct run *run_at(uint32_t page)
{
    return pointer_to(page * PAGE_SIZE);
}

static unsigned order_of(uint32_t length)
{
    return 31 - (unsigned)__builtin_clz(length);
}

static void add_run(uint32_t first, uint32_t length)
{
    const uint32_t last = first + length - 1;

    run_at(first)->length = run_at(last)->length = length;
    set_mark(first, true);
    set_mark(last, true);
    list_prepend(&runs[order_of(length)], &run_at(first)->in_order);
    orders_with_runs |= 1U << order_of(length);
    memory.free_pages += length;
}

/* Returns its length. */
static uint32_t remove_run(uint32_t first)
{
    const uint32_t length = run_at(first)->length;

    set_mark(first, false);
    set_mark(first + length - 1, false);
    list_remove(&runs[order_of(length)], &run_at(first)->in_order);
    if (!runs[order_of(length)].first)
        orders_with_runs &= ~(1U << order_of(length));
    memory.free_pages -= length;
    return length;
}

/* The first run of an order that has `enough` pages, or else its longest. */
static struct run *search(unsigned order, uint32_t enough)
{
    struct run *best = NULL;

    LIST_EACH (run, &runs[order], struct run, in_order) {
        if (run->length >= enough)
            return run;
        if (!best || run->length > best->length)
            best = run;
    }
    return best;
}

uint32_t pages_longest_run(void)
{
    return orders_with_runs ? search(order_of(orders_with_runs), UINT32_MAX)->length : 0;
}

/* It searches only when it has no run of twice the length, and never for a power of two. */
__attribute__((noinline)) void *pages_alloc(uint32_t count)
{
    if (!count)
        return run_at(0);
    if (count > memory.free_pages)
        return NULL;
    const uint32_t ample = orders_with_runs & UINT32_MAX << order_of(2 * count - 1);
    struct run *run = search(ample ? (unsigned)__builtin_ctz(ample) : order_of(count), count);
    if (!run || run->length < count)
        return NULL;
    const uint32_t first = physical_of(run) / PAGE_SIZE, length = remove_run(first);
    if (length > count)
        add_run(first + count, length - count);
    return run;
}

void *pages_alloc_piece(uint32_t *count)
{
    const uint32_t longest = pages_longest_run();

    if (*count > longest)
        *count = longest;
    return longest ? pages_alloc(*count) : NULL;
}

__attribute__((noinline)) void pages_free(void *pages, uint32_t count)
{
    uint32_t first = physical_of(pages) / PAGE_SIZE, end = first + count;

    if (!count)
        return;
    if (is_marked(first - 1))
        first -= remove_run(first - run_at(first - 1)->length);
    if (is_marked(end))
        end += remove_run(end);
    add_run(first, end - first);
}

/* ---- At boot, before there are runs, a mark means that the page is free ---- */

static void mark(uint64_t first, uint64_t end, bool free)
{
    for (uint32_t page = first < PAGES ? (uint32_t)first : PAGES; page < end && page < PAGES; page++)
        set_mark(page, free);
}

static void reserve(uint64_t start, uint64_t end)
{
    mark(start / PAGE_SIZE, end / PAGE_SIZE + (end % PAGE_SIZE != 0), false);
}

static bool is_ram(uint32_t start, uint32_t end)
{
    for (uint32_t page = start / PAGE_SIZE; page < pages_for(end); page++)
        if (!is_marked(page))
            return false;
    return true;
}

/* Returns the page after the last run. */
static uint32_t gather_runs(void)
{
    uint32_t ram_end = 0;

    for (uint32_t page = 0, first = 0; page <= PAGES; page++) {
        if (is_marked(page)) {
            set_mark(page, false);
            continue;
        }
        if (first < page) {
            add_run(first, page - first);
            ram_end = page;
        }
        if (page % 32 == 0 && !marks[page / 32])
            page += 31;
        first = page + 1;
    }
    return ram_end;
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
    if (!heap_init(gather_runs()))
        refuse("RAM is too small for the kernel; give the machine more");
}
