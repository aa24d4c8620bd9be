/* The port: Sv39 page tables, the frames, and memory for metadata. mm_port_wake() is in threads.c. */
#include <stdatomic.h>

#include "kernel.h"

_Static_assert(MM_PAGE_SIZE == 4096, "Sv39 has pages of 4 KB");

/* The bits of an entry. The last two are those that the MMU leaves to software. */
enum {
    VALID = 1 << 0,
    READ = 1 << 1,
    WRITE = 1 << 2,
    EXECUTE = 1 << 3,
    USER = 1 << 4,
    ACCESSED = 1 << 6,
    DIRTY = 1 << 7,
    MAPPED = 1 << 8,
    WRITABLE = 1 << 9,
};
enum { BITS_SHIFT = 6, NUMBER_SHIFT = 10, LEVELS = 3, LEVEL_BITS = 9, ENTRIES = 1 << LEVEL_BITS, TABLES = 8 };
enum { GRAIN = 16, METADATA_BYTES = 128 * 1024 };

_Static_assert(MM_ACCESSED << BITS_SHIFT == ACCESSED && MM_DIRTY << BITS_SHIFT == DIRTY, "the pager's bits, shifted");

static _Alignas(MM_PAGE_SIZE) char frames[FRAMES][MM_PAGE_SIZE];

static uint64_t entry_for(const void *page)
{
    return (uintptr_t)page >> MM_PAGE_SHIFT << NUMBER_SHIFT;
}

static void *target_of(uint64_t entry)
{
    return (void *)(entry >> NUMBER_SHIFT << MM_PAGE_SHIFT);
}

/* The last-level entry of an address, or NULL when a table on the way is missing and cannot or may not be made. */
static _Atomic uint64_t *walk(const struct mm_tables *root, mm_addr_t address, bool make)
{
    static struct mm_tables spare[TABLES];
    static size_t taken;
    struct mm_tables *table = (struct mm_tables *)root;

    for (int level = LEVELS - 1;; level--) {
        _Atomic uint64_t *entry = &table->entries[(address.value >> (MM_PAGE_SHIFT + level * LEVEL_BITS)) % ENTRIES];
        if (level == 0)
            return entry;
        if (!*entry && make && taken < TABLES)
            *entry = entry_for(&spare[taken++]) | VALID;
        if (!*entry)
            return NULL;
        table = target_of(*entry);
    }
}

/* Without the MMU's help, an access that would set a bit must fault. So VALID waits for ACCESSED, and WRITE for DIRTY.
 */
static uint64_t with_rights(uint64_t entry)
{
    entry &= ~(uint64_t)(VALID | WRITE);
    if (!SOFTWARE_BITS || entry & ACCESSED)
        entry |= VALID;
    if (entry & WRITABLE && (!SOFTWARE_BITS || entry & DIRTY))
        entry |= WRITE;
    return entry;
}

static unsigned bits_of(uint64_t entry)
{
    return (entry & (ACCESSED | DIRTY)) >> BITS_SHIFT;
}

bool tables_note_access(struct mm_tables *tables, mm_addr_t address, unsigned access)
{
    _Atomic uint64_t *entry = walk(tables, address, false);
    const bool write = access & MM_ACCESS_WRITE;

    if (!entry || !(*entry & (write ? WRITABLE : access & MM_ACCESS_EXECUTE ? EXECUTE : READ)))
        return false;
    *entry = with_rights(*entry | ACCESSED | (write ? DIRTY : 0));
    return true;
}

bool mm_port_prepare(struct mm_tables *tables, mm_addr_t address)
{
    return walk(tables, address, true);
}

void tables_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, unsigned flags)
{
    /* The frame may have held other code, so every hart must first empty its instruction cache. */
    if (flags & MM_EXECUTE) {
        flush_later();
        finish_flushes();
    }
    *walk(tables, address, false) = with_rights(entry_for(frames[frame.number]) | MAPPED | USER | READ |
                                                (flags & MM_WRITE ? WRITABLE : 0) | (flags & MM_EXECUTE ? EXECUTE : 0));
}

/* The pager calls tables_map() in its place, as the configuration says. */
void mm_port_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, bool writable)
{
    tables_map(tables, address, frame, writable ? MM_READ | MM_WRITE : MM_READ);
}

/* The other hart's MMU may set a bit at any moment, so an entry is read and changed in one step, here and below. */
unsigned mm_port_unmap(struct mm_tables *tables, mm_addr_t address)
{
    flush_later();
    return bits_of(atomic_exchange(walk(tables, address, false), 0));
}

unsigned mm_port_clear(struct mm_tables *tables, mm_addr_t address, unsigned bits)
{
    _Atomic uint64_t *entry = walk(tables, address, false);
    uint64_t old = *entry;

    while (!atomic_compare_exchange_weak(entry, &old, with_rights(old & ~((uint64_t)bits << BITS_SHIFT))))
        continue;
    if (bits_of(old) & bits)
        flush_later();
    return bits_of(old) & bits;
}

unsigned mm_port_test(const struct mm_tables *tables, mm_addr_t address)
{
    return bits_of(*walk(tables, address, false));
}

bool mm_port_lookup(const struct mm_tables *tables, mm_addr_t address, mm_frame_t *frame, bool *writable)
{
    const _Atomic uint64_t *place = walk(tables, address, false);
    const uint64_t entry = place ? *place : 0;

    frame->number = (uint32_t)(((uintptr_t)target_of(entry) - (uintptr_t)frames) / MM_PAGE_SIZE);
    *writable = entry & WRITABLE;
    return entry & MAPPED;
}

void *mm_port_frame_bytes(mm_frame_t frame)
{
    return frames[frame.number];
}

/* The pager's records come in a few sizes of at most a page, so each size has a list of its free blocks. */
static void *free_blocks[MM_PAGE_SIZE / GRAIN + 1];

void *mm_port_alloc(size_t bytes)
{
    static _Alignas(GRAIN) char memory[METADATA_BYTES / GRAIN][GRAIN];
    static size_t taken;
    const size_t grains = (bytes + GRAIN - 1) / GRAIN;
    void **block = bytes <= MM_PAGE_SIZE ? free_blocks[grains] : NULL;

    if (block) {
        free_blocks[grains] = *block;
        return __builtin_memset(block, 0, bytes);
    }
    if (grains > METADATA_BYTES / GRAIN - taken)
        return NULL;
    taken += grains;
    return memory[taken - grains];
}

/* A larger block is a table of mm_init(), which comes back only at the end. */
void mm_port_free(void *block, size_t bytes)
{
    const size_t grains = (bytes + GRAIN - 1) / GRAIN;

    if (bytes <= MM_PAGE_SIZE) {
        *(void **)block = free_blocks[grains];
        free_blocks[grains] = block;
    }
}

void mm_port_panic(const char *file, int line, const char *condition)
{
    print(file);
    print_number(":", (uint64_t)line);
    print(": expected ");
    print(condition);
    print("\n");
    fail("the pager panicked");
}
