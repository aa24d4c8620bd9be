#include "mm/records/entry.h"

#include "mm/records/metadata.h"
#include "mm/records/region.h"

enum {
    LEAF_SHIFT = MM_PAGE_SHIFT + 8,
    LEAF_BYTES = MM_LEAF_ENTRIES * sizeof(struct mm_entry),
    NODE_BITS = 6,
    NODE_CHILDREN = 1 << NODE_BITS,
    NODE_BYTES = NODE_CHILDREN * sizeof(void *),
};

static size_t leaf_index(uintptr_t address)
{
    return address >> MM_PAGE_SHIFT & (MM_LEAF_ENTRIES - 1);
}

static void **child(void *node, uintptr_t address, unsigned shift)
{
    return (void **)node + (address >> shift & (NODE_CHILDREN - 1));
}

static bool in_use(const struct mm_entry *entry)
{
    return entry->page || entry->word & MM_MAPPED;
}

bool mm_entries_init(struct mm_space *space)
{
    space->root_shift = LEAF_SHIFT;
    while ((space->top - 1) >> space->root_shift >= NODE_CHILDREN)
        space->root_shift += NODE_BITS;
    space->entry_root = mm_alloc(NODE_BYTES);
    return space->entry_root != NULL;
}

struct mm_entry *mm_entry_find(const struct mm_space *space, uintptr_t address)
{
    void *node = address < space->top ? space->entry_root : NULL;

    for (unsigned shift = space->root_shift; node && shift >= LEAF_SHIFT; shift -= NODE_BITS)
        node = *child(node, address, shift);
    return node ? (struct mm_entry *)node + leaf_index(address) : NULL;
}

struct mm_entry *mm_entry_find_again(struct mm_space *space, uintptr_t address)
{
    struct mm_entry *leaf = space->recent_leaf;

    if (leaf && (leaf->word ^ address) >> LEAF_SHIFT == 0)
        return leaf + leaf_index(address);
    struct mm_entry *entry = mm_entry_find(space, address);
    space->recent_leaf = entry ? entry - leaf_index(address) : NULL;
    return entry;
}

static MM_NOINLINE struct mm_entry *new_leaf(struct mm_space *space, uintptr_t address)
{
    struct mm_entry *leaf = mm_alloc(LEAF_BYTES);

    if (!leaf)
        return NULL;
    for (uintptr_t index = 0; index < MM_LEAF_ENTRIES; index++) {
        leaf[index].word = (address >> LEAF_SHIFT << LEAF_SHIFT) + (index << MM_PAGE_SHIFT);
        leaf[index].space = space;
    }
    mm.leaf_count++;
    return leaf;
}

static MM_NOINLINE struct mm_entry *make_leaf(struct mm_space *space, uintptr_t address)
{
    void *node = space->entry_root;

    for (unsigned shift = space->root_shift; shift >= LEAF_SHIFT; shift -= NODE_BITS) {
        void **place = child(node, address, shift);
        if (!*place)
            *place = shift == LEAF_SHIFT ? new_leaf(space, address) : mm_alloc(NODE_BYTES);
        node = *place;
        if (!node)
            return NULL;
    }
    return (struct mm_entry *)node + leaf_index(address);
}

struct mm_entry *mm_entry_make(struct mm_space *space, uintptr_t address)
{
    struct mm_entry *entry = mm_entry_find_again(space, address);

    if (!entry)
        entry = make_leaf(space, address);
    return entry && mm_port_prepare(space->tables, mm_addr(address)) ? entry : NULL;
}

/* Moves `address` on to the first leaf at or above it, and returns the pointer to that leaf. NULL at `end`. */
static void **next_leaf(const struct mm_space *space, uintptr_t *address, uintptr_t end)
{
    while (*address < end) {
        unsigned shift = space->root_shift;
        void **place = child(space->entry_root, *address, shift);
        while (*place && shift > LEAF_SHIFT) {
            shift -= NODE_BITS;
            place = child(*place, *address, shift);
        }
        if (*place)
            return place;
        if (*address >> shift == (end - 1) >> shift)
            break;
        *address = ((*address >> shift) + 1) << shift;
    }
    return NULL;
}

MM_NOINLINE struct mm_entry *mm_entry_from(const struct mm_space *space, uintptr_t address, uintptr_t end)
{
    for (void **place = NULL; (place = next_leaf(space, &address, end)) != NULL;) {
        struct mm_entry *leaf = *place;
        do {
            if (in_use(&leaf[leaf_index(address)]))
                return &leaf[leaf_index(address)];
            address += MM_PAGE_SIZE;
        } while (address < end && leaf_index(address));
    }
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
    uintptr_t address = range.start.value;

    for (void **place = NULL; (place = next_leaf(space, &address, mm_range_end(range))) != NULL;) {
        const uintptr_t leaf = address >> LEAF_SHIFT;
        const struct mm_region *region = mm_region_from(space, leaf << LEAF_SHIFT);
        if (!region || region->start >> LEAF_SHIFT > leaf) {
            mm_free(*place, LEAF_BYTES);
            *place = space->recent_leaf = NULL;
            mm.leaf_count--;
        }
        if (leaf == (mm_range_end(range) - 1) >> LEAF_SHIFT)
            break;
        address = (leaf + 1) << LEAF_SHIFT;
    }
}

static void free_nodes(void *node, unsigned shift)
{
    for (size_t index = 0; node && shift > LEAF_SHIFT && index < NODE_CHILDREN; index++)
        free_nodes(((void **)node)[index], shift - NODE_BITS);
    mm_free(node, NODE_BYTES);
}

void mm_entries_destroy(struct mm_space *space)
{
    free_nodes(space->entry_root, space->root_shift);
}
