/* The toy machine's MMU, and every function of <secondhand/port.h> for it. */
#include <stdio.h>
#include <stdlib.h>

#include "machine.h"

static uint32_t ram[FRAMES][MM_PAGE_SIZE / sizeof(uint32_t)];

static size_t page_of(mm_addr_t address)
{
    return address.value >> MM_PAGE_SHIFT;
}

uint32_t *translate(struct mm_tables *tables, mm_addr_t address, bool write)
{
    struct entry *entry = &tables->entries[page_of(address)];

    if (!entry->present || (write && !entry->writable))
        return NULL;
    entry->bits |= write ? MM_ACCESSED | MM_DIRTY : MM_ACCESSED;
    return &ram[entry->frame.number][address.value % MM_PAGE_SIZE / sizeof(uint32_t)];
}

/* Tables of several levels would allocate the lower ones here. */
bool mm_port_prepare(struct mm_tables *tables, mm_addr_t address)
{
    return page_of(address) < sizeof tables->entries / sizeof *tables->entries;
}

void mm_port_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, bool writable)
{
    tables->entries[page_of(address)] = (struct entry){.present = true, .writable = writable, .frame = frame};
}

/* A machine with a TLB flushes the address here... */
unsigned mm_port_unmap(struct mm_tables *tables, mm_addr_t address)
{
    const unsigned bits = mm_port_test(tables, address);

    tables->entries[page_of(address)] = (struct entry){0};
    return bits;
}

/* ...and here, or the MMU would never set the bits again. */
unsigned mm_port_clear(struct mm_tables *tables, mm_addr_t address, unsigned bits)
{
    const unsigned set = mm_port_test(tables, address) & bits;

    tables->entries[page_of(address)].bits &= ~set;
    return set;
}

unsigned mm_port_test(const struct mm_tables *tables, mm_addr_t address)
{
    return tables->entries[page_of(address)].bits;
}

bool mm_port_lookup(const struct mm_tables *tables, mm_addr_t address, mm_frame_t *frame, bool *writable)
{
    const struct entry *entry = &tables->entries[page_of(address)];

    *frame = entry->frame;
    *writable = entry->writable;
    return entry->present;
}

void *mm_port_frame_bytes(mm_frame_t frame)
{
    return ram[frame.number];
}

void *mm_port_alloc(size_t bytes)
{
    return calloc(1, bytes);
}

void mm_port_free(void *block, size_t bytes)
{
    (void)bytes;
    free(block);
}

void mm_port_wake(void *owner)
{
    ((struct task *)owner)->asleep = false;
}

void mm_port_panic(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
    abort();
}
