#include "tools/sim/mmu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* An entry holds a frame number above these flags. The TLB has room for every page. */
enum {
    PRESENT = 4,
    WRITABLE = 8,
    TLB_READ = 16,  /* the TLB lets a read through without a look at the entry */
    TLB_WRITE = 32, /* and a write */
    FRAME_SHIFT = 6,
};

struct mm_tables {
    uint32_t *entries;
    size_t count;
};

struct mmu_state mmu;

static bool allocation_fails(void)
{
    return ++mmu.allocations == mmu.fail_at;
}

static uint32_t *entry_of(const struct mm_tables *tables, mm_addr_t address)
{
    return &tables->entries[address.value >> MM_PAGE_SHIFT];
}

static bool is_prepared(const struct mm_tables *tables, mm_addr_t address)
{
    return address.value >> MM_PAGE_SHIFT < tables->count;
}

static void flush(uint32_t *entry)
{
    *entry &= ~(uint32_t)(TLB_READ | TLB_WRITE);
}

struct mm_tables *mmu_tables_create(void)
{
    return calloc(1, sizeof(struct mm_tables));
}

void mmu_tables_destroy(struct mm_tables *tables)
{
    free(tables->entries);
    free(tables);
}

bool mmu_access(struct mm_tables *tables, mm_addr_t address, bool write, mm_frame_t *frame)
{
    if (!is_prepared(tables, address))
        return false;
    uint32_t *entry = entry_of(tables, address);
    if (!(*entry & (uint32_t)TLB_READ << write)) { /* TLB_WRITE for a write, with no branch to mispredict */
        if (!(*entry & (write ? WRITABLE : PRESENT)))
            return false;
        *entry |= write ? MM_ACCESSED | MM_DIRTY | TLB_READ | TLB_WRITE : MM_ACCESSED | TLB_READ;
    }
    frame->number = *entry >> FRAME_SHIFT;
    return true;
}

bool mm_port_prepare(struct mm_tables *tables, mm_addr_t address)
{
    if (is_prepared(tables, address))
        return true;
    const size_t count = 2 * (address.value >> MM_PAGE_SHIFT) + 1;
    uint32_t *entries = allocation_fails() ? NULL : realloc(tables->entries, count * sizeof *entries);
    mmu.exhausted |= !entries;
    if (!entries)
        return false;
    memset(entries + tables->count, 0, (count - tables->count) * sizeof *entries);
    *tables = (struct mm_tables){entries, count};
    return true;
}

void mm_port_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, bool writable)
{
    if (!is_prepared(tables, address) || *entry_of(tables, address))
        mm_port_panic(__FILE__, __LINE__, "a mapping is made at a prepared, unmapped address");
    *entry_of(tables, address) = frame.number << FRAME_SHIFT | PRESENT | (writable ? WRITABLE : 0);
}

unsigned mm_port_unmap(struct mm_tables *tables, mm_addr_t address)
{
    const unsigned bits = mm_port_test(tables, address);

    *entry_of(tables, address) = 0;
    return bits;
}

unsigned mm_port_test(const struct mm_tables *tables, mm_addr_t address)
{
    return *entry_of(tables, address) & (MM_ACCESSED | MM_DIRTY);
}

unsigned mm_port_clear(struct mm_tables *tables, mm_addr_t address, unsigned bits)
{
    uint32_t *entry = entry_of(tables, address);
    const unsigned set = *entry & bits;

    if (set) {
        *entry &= ~set;
        flush(entry);
    }
    return set;
}

bool mm_port_lookup(const struct mm_tables *tables, mm_addr_t address, mm_frame_t *frame, bool *writable)
{
    const uint32_t entry = is_prepared(tables, address) ? *entry_of(tables, address) : 0;

    frame->number = entry >> FRAME_SHIFT;
    *writable = entry & WRITABLE;
    return entry & PRESENT;
}

void *mm_port_frame_bytes(mm_frame_t frame)
{
    return mmu.memory ? mmu.memory + (size_t)frame.number * MM_PAGE_SIZE : NULL;
}

void *mm_port_alloc(size_t bytes)
{
    void *memory = allocation_fails() ? NULL : calloc(1, bytes);

    mmu.exhausted |= !memory;
    mmu.largest = bytes > mmu.largest ? bytes : mmu.largest;
    if (memory)
        mmu.allocated += bytes;
    return memory;
}

void mm_port_free(void *block, size_t bytes)
{
    mmu.allocated -= bytes;
    free(block);
}

void mm_port_wake(void *owner)
{
    if (mmu.wake)
        mmu.wake(owner);
}

void mm_port_panic(const char *file, int line, const char *condition)
{
    if (mmu.panic)
        mmu.panic(condition);
    fprintf(stderr, "secondhand: pager bug at %s:%d: expected %s\n", file, line, condition);
    abort();
}
