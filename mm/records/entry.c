#include "mm/records/entry.h"

#include "mm/records/metadata.h"
#include "mm/records/region.h"

enum { LEAF_SHIFT = MM_PAGE_SHIFT + MM_LEAF_BITS, LEAF_BYTES = MM_LEAF_ENTRIES * sizeof(struct mm_entry) };

static size_t leaf_index(uintptr_t address)
{
    return address >> MM_PAGE_SHIFT & (MM_LEAF_ENTRIES - 1);
}

/* The number of the first leaf that lies wholly at or above `end`, which is not 0. */
static uintptr_t leaves_end(uintptr_t end)
{
    return ((end - 1) >> LEAF_SHIFT) + 1;
}

static bool in_use(const struct mm_entry *entry)
{
    return entry->page || entry->word & (MM_MAPPED | MM_DROPPED_ZERO);
}

struct mm_entry *mm_entry_find(const struct mm_space *space, uintptr_t address)
{
    struct mm_entry *leaf = mm_tree_find(&space->leaves, address >> LEAF_SHIFT);

    return leaf ? leaf + leaf_index(address) : NULL;
}

struct mm_entry *mm_entry_find_again(struct mm_space *space, uintptr_t address)
{
    struct mm_entry *leaf = space->recent_leaf;

    if (!leaf || (leaf->word ^ address) >> LEAF_SHIFT)
        leaf = space->recent_leaf = mm_tree_find(&space->leaves, address >> LEAF_SHIFT);
    return leaf ? leaf + leaf_index(address) : NULL;
}

static MM_NOINLINE struct mm_entry *make_leaf(struct mm_space *space, uintptr_t address)
{
    struct mm_entry *leaf = mm_alloc(LEAF_BYTES);

    if (!leaf || !mm_tree_insert(&space->leaves, address >> LEAF_SHIFT, leaf)) {
        mm_free(leaf, LEAF_BYTES);
        return NULL;
    }
    for (uintptr_t index = 0; index < MM_LEAF_ENTRIES; index++) {
        leaf[index].word = (address >> LEAF_SHIFT << LEAF_SHIFT) + (index << MM_PAGE_SHIFT);
        leaf[index].space = space;
    }
    space->leaf_count++;
    mm.leaf_count++;
    return leaf + leaf_index(address);
}

struct mm_entry *mm_entry_make(struct mm_space *space, uintptr_t address)
{
    struct mm_entry *entry = mm_entry_find_again(space, address);

    if (!entry)
        entry = make_leaf(space, address);
    return entry && mm_port_prepare(space->tables, mm_addr(address)) ? entry : NULL;
}

MM_NOINLINE struct mm_entry *mm_entry_from(const struct mm_space *space, uintptr_t address, uintptr_t end)
{
    struct mm_entry *leaf = NULL;

    if (address >= end)
        return NULL;
    for (uintptr_t key = address >> LEAF_SHIFT; (leaf = mm_tree_next(&space->leaves, &key, leaves_end(end))); key++)
        for (size_t index = key == address >> LEAF_SHIFT ? leaf_index(address) : 0; index < MM_LEAF_ENTRIES; index++)
            if (in_use(&leaf[index]))
                return leaf[index].word < end ? &leaf[index] : NULL;
    return NULL;
}

struct mm_entry *mm_entry_after(struct mm_entry *entry, uintptr_t end)
{
    const uintptr_t next = mm_entry_address(entry).value + MM_PAGE_SIZE;

    if (next < end && leaf_index(next) && in_use(entry + 1))
        return entry + 1;
    return mm_entry_from(entry->space, next, end);
}

void mm_entries_trim(struct mm_space *space, mm_range_t range)
{
    const uintptr_t end = leaves_end(mm_range_end(range));
    struct mm_entry *leaf = NULL;

    for (uintptr_t key = range.start.value >> LEAF_SHIFT; (leaf = mm_tree_next(&space->leaves, &key, end)); key++) {
        const struct mm_region *region = mm_region_from(space, key << LEAF_SHIFT);
        if (region && region->start >> LEAF_SHIFT <= key)
            continue;
        mm_tree_remove(&space->leaves, key);
        mm_free(leaf, LEAF_BYTES);
        space->recent_leaf = NULL;
        space->leaf_count--;
        mm.leaf_count--;
    }
}
