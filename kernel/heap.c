/*
 * A block of a page or more is a run of pages. Smaller ones are rounded up to 32 bytes, and cut from a slab: a run of
 * up to 8 pages whose length suits that size, so that 1280 and 2560 bytes, say, fill five pages with nothing left over.
 *
 * A slab whose blocks are all free becomes free pages again. So small blocks keep from other uses only the slabs that
 * have a block in use, and at most one empty slab of each size. Blocks never move, so at worst each keeps a whole slab.
 */
#include "kernel/heap.h"

#include "kernel/list.h"
#include "kernel/memory.h"

enum { GRAIN = 32, LONGEST_SLAB = 8, SMALL_WASTE = 32 /* one part in so many */ };

struct free_block {
    struct free_block *next;
};

/* Each page of RAM has one, which means something only while the page is in a slab. */
struct slab {
    struct link in_size; /* while it has a free block */
    struct free_block *free;
    uint16_t used;
    uint8_t pages;
    uint8_t pages_before; /* in the same slab; the other fields count in its first page only */
};

static struct slab *slabs;
static struct list with_room[PAGE_SIZE / GRAIN + 1]; /* by the blocks' size in grains */

bool heap_init(uint32_t pages)
{
    slabs = pages_alloc(pages_for(pages * (uint32_t)sizeof *slabs));
    return slabs != NULL;
}

/* The fewest pages that waste little, or else those that waste least. */
static uint32_t slab_pages(uint32_t block_bytes)
{
    uint32_t best = 1, least_waste = PAGE_SIZE;

    for (uint32_t pages = 1; pages <= LONGEST_SLAB && least_waste > PAGE_SIZE / SMALL_WASTE; pages++) {
        const uint32_t waste = pages * PAGE_SIZE % block_bytes / pages;
        if (waste < least_waste) {
            least_waste = waste;
            best = pages;
        }
    }
    return best;
}

static void push(struct slab *slab, void *block)
{
    ((struct free_block *)block)->next = slab->free;
    slab->free = block;
}

static __attribute__((noinline)) struct slab *add_slab(uint32_t grains)
{
    const uint32_t block_bytes = grains * GRAIN;
    uint32_t pages = slab_pages(block_bytes);
    uint8_t *bytes = pages_alloc(pages);

    while (!bytes && --pages)
        bytes = pages_alloc(pages);
    if (!bytes)
        return NULL;
    struct slab *slab = &slabs[physical_of(bytes) / PAGE_SIZE];
    for (uint32_t page = 0; page < pages; page++)
        slab[page] = (struct slab){.pages = (uint8_t)pages, .pages_before = (uint8_t)page};
    for (uint32_t offset = 0; offset + block_bytes <= pages * PAGE_SIZE; offset += block_bytes)
        push(slab, bytes + offset);
    list_prepend(&with_room[grains], &slab->in_size);
    return slab;
}

static void *take_small(uint32_t grains)
{
    struct slab *slab = CONTAINER(with_room[grains].first, struct slab, in_size);

    if (!slab)
        slab = add_slab(grains);
    if (!slab)
        return NULL;
    struct free_block *block = slab->free;
    slab->free = block->next; // NOLINT(clang-analyzer-core.NullDereference): a slab on the list has a free block
    slab->used++;
    if (!slab->free)
        list_remove(&with_room[grains], &slab->in_size);
    return block;
}

static void free_small(void *block, uint32_t grains)
{
    struct list *list = &with_room[grains];
    struct slab *slab = &slabs[physical_of(block) / PAGE_SIZE];

    slab -= slab->pages_before;
    if (!slab->free)
        list_prepend(list, &slab->in_size);
    push(slab, block);
    if (--slab->used || list->first == list->last)
        return;
    list_remove(list, &slab->in_size);
    pages_free(pointer_to((uint32_t)(slab - slabs) * PAGE_SIZE), slab->pages);
}

static uint32_t grains_for(size_t bytes)
{
    return bytes ? (uint32_t)(bytes + GRAIN - 1) / GRAIN : 1;
}

void *heap_alloc(size_t bytes)
{
    if (++memory.allocations == memory.fail_at && memory.fail_at)
        return NULL;
    void *block = bytes < PAGE_SIZE ? take_small(grains_for(bytes)) : pages_alloc(pages_for((uint32_t)bytes));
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
    if (bytes < PAGE_SIZE)
        free_small(block, grains_for(bytes));
    else
        pages_free(block, pages_for((uint32_t)bytes));
}
