#include "kernel/x86/paging.h"

#include "kernel/x86/cpu.h"

enum { PRESENT = 1, WRITABLE = 2, USER = 4, BITS_SHIFT = 5, TABLE_SHIFT = 22 };
enum { STACK_TABLES = 3, STACK_ENTRIES = STACK_TABLES * TABLE_ENTRIES, SLOT_PAGES = STACK_SLOT_BYTES / PAGE_SIZE };

_Static_assert(MM_ACCESSED << BITS_SHIFT == 0x20 && MM_DIRTY << BITS_SHIFT == 0x40, "mm_bits are the hardware's bits");
_Static_assert((MAX_THREADS + 2) * SLOT_PAGES <= STACK_ENTRIES, "every task has a slot for its stack");

struct mm_tables {
    uint32_t directory[TABLE_ENTRIES];
};

extern uint8_t boot_stack[];

USED_BY_ASSEMBLY _Alignas(PAGE_SIZE) uint32_t kernel_directory[TABLE_ENTRIES];
static _Alignas(PAGE_SIZE) uint32_t stack_entries[STACK_ENTRIES];
static uint16_t free_slots[STACK_ENTRIES / SLOT_PAGES];
static uint32_t free_slot_count, used_slots = 1; /* the first holds the boot stack */
static const struct mm_tables *active;
static uint32_t first_frame; /* its physical address */
static size_t table_bytes;
size_t peak_table_bytes;

static void *target_of(uint32_t entry)
{
    return pointer_to(entry & ~(PAGE_SIZE - 1U));
}

static void flush_page(uintptr_t address)
{
    __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
}

void tables_activate(struct mm_tables *tables)
{
    active = tables;
    __asm__ volatile("mov %0, %%cr3" : : "r"(physical_of(tables ? tables->directory : kernel_directory)) : "memory");
}

USED_BY_ASSEMBLY void paging_init(void)
{
    for (uint32_t table = 0; table < STACK_TABLES; table++)
        kernel_directory[(STACKS_BASE >> TABLE_SHIFT) + table] =
            physical_of(stack_entries + table * TABLE_ENTRIES) | PRESENT | WRITABLE;
    for (uint32_t page = 1; page < SLOT_PAGES; page++)
        stack_entries[page] = physical_of(boot_stack + (page - 1) * PAGE_SIZE) | PRESENT | WRITABLE;
    kernel_directory[0] = 0;
    tables_activate(NULL);
}

/* ---- Kernel stacks: the first page of each slot stays unmapped ---- */

uintptr_t stack_create(void)
{
    const uint32_t first = (free_slot_count ? free_slots[--free_slot_count] : used_slots++) * SLOT_PAGES;
    const uintptr_t top = STACKS_BASE + first * PAGE_SIZE + STACK_SLOT_BYTES;
    for (uint32_t page = 1; page < SLOT_PAGES; page++) {
        const void *bytes = heap_alloc(PAGE_SIZE);
        if (!bytes) {
            stack_destroy(top);
            return 0;
        }
        stack_entries[first + page] = physical_of(bytes) | PRESENT | WRITABLE;
    }
    return top;
}

void stack_destroy(uintptr_t top)
{
    for (uintptr_t address = top - STACK_SLOT_BYTES; address < top; address += PAGE_SIZE) {
        uint32_t *entry = &stack_entries[(address - STACKS_BASE) / PAGE_SIZE];
        if (*entry)
            heap_free(target_of(*entry), PAGE_SIZE);
        *entry = 0;
        flush_page(address);
    }
    free_slots[free_slot_count++] = (uint16_t)((top - STACKS_BASE) / STACK_SLOT_BYTES - 1);
}

bool stack_is_mapped(uintptr_t address)
{
    const uintptr_t page = (address - STACKS_BASE) / PAGE_SIZE;

    return page < STACK_ENTRIES && stack_entries[page];
}

/* ---- The tasks' tables ---- */

static __attribute__((noinline)) void *new_table(void)
{
    void *table = heap_alloc(PAGE_SIZE);

    table_bytes += table ? PAGE_SIZE : 0;
    if (table_bytes > peak_table_bytes)
        peak_table_bytes = table_bytes;
    return table;
}

static void free_table(void *table)
{
    table_bytes -= PAGE_SIZE;
    heap_free(table, PAGE_SIZE);
}

struct mm_tables *tables_create(void)
{
    struct mm_tables *tables = new_table();

    if (tables)
        __builtin_memcpy(tables->directory, kernel_directory, PAGE_SIZE);
    return tables;
}

void tables_destroy(struct mm_tables *tables)
{
    if (tables == active)
        tables_activate(NULL);
    for (uint32_t index = 0; index < USER_TOP >> TABLE_SHIFT; index++)
        if (tables->directory[index])
            free_table(target_of(tables->directory[index]));
    free_table(tables);
}

static uint32_t *entry_of(const struct mm_tables *tables, mm_addr_t address)
{
    uint32_t *table = target_of(tables->directory[address.value >> TABLE_SHIFT]);

    return &table[address.value / PAGE_SIZE % TABLE_ENTRIES];
}

/* The TLB holds nothing of the other tables: loading CR3 emptied it. */
static void flush(const struct mm_tables *tables, mm_addr_t address)
{
    if (tables == active)
        flush_page(address.value);
}

bool mm_port_prepare(struct mm_tables *tables, mm_addr_t address)
{
    uint32_t *entry = &tables->directory[address.value >> TABLE_SHIFT];

    if (!*entry) {
        const void *table = new_table();
        *entry = table ? physical_of(table) | PRESENT | WRITABLE | USER : 0;
    }
    return *entry != 0;
}

/* The TLB never holds an absent page, so this needs no flush. */
void mm_port_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, bool writable)
{
    *entry_of(tables, address) = (first_frame + frame.number * PAGE_SIZE) | PRESENT | USER | (writable ? WRITABLE : 0);
}

static unsigned bits_of(uint32_t entry)
{
    return entry >> BITS_SHIFT & (MM_ACCESSED | MM_DIRTY);
}

unsigned mm_port_test(const struct mm_tables *tables, mm_addr_t address)
{
    return bits_of(*entry_of(tables, address));
}

/*
 * The CPU sets the accessed bit before it puts an entry in the TLB, and clearing that bit flushes.
 * So an entry whose accessed bit is clear is not in the TLB, and most victims need no flush.
 * A speculative access can load the entry at any time, so reading and clearing it is one step.
 */
unsigned mm_port_unmap(struct mm_tables *tables, mm_addr_t address)
{
    const uint32_t entry = __atomic_exchange_n(entry_of(tables, address), 0, __ATOMIC_RELAXED);
    const unsigned bits = bits_of(entry);

    if (bits & MM_ACCESSED)
        flush(tables, address);
    return bits;
}

unsigned mm_port_clear(struct mm_tables *tables, mm_addr_t address, unsigned bits)
{
    const unsigned set = mm_port_test(tables, address) & bits;

    if (set) {
        *entry_of(tables, address) &= ~(set << BITS_SHIFT);
        flush(tables, address);
    }
    return set;
}

bool mm_port_lookup(const struct mm_tables *tables, mm_addr_t address, mm_frame_t *frame, bool *writable)
{
    const uint32_t entry = tables->directory[address.value >> TABLE_SHIFT] ? *entry_of(tables, address) : 0;

    *frame = frame_outside(target_of(entry));
    *writable = entry & WRITABLE;
    return entry & PRESENT;
}

/* ---- Frames and metadata ---- */

void paging_set_frames(void *first)
{
    first_frame = physical_of(first);
}

/* Physical addresses wrap, so this serves for pages below the frames too. */
mm_frame_t frame_outside(const void *page)
{
    return (mm_frame_t){(physical_of(page) - first_frame) / PAGE_SIZE};
}

void *mm_port_frame_bytes(mm_frame_t frame)
{
    return pointer_to(first_frame + frame.number * PAGE_SIZE);
}

void *mm_port_alloc(size_t bytes)
{
    return heap_alloc(bytes);
}

void mm_port_free(void *block, size_t bytes)
{
    heap_free(block, bytes);
}
