/*
 * The words of the pager.
 *
 *   page    MM_PAGE_SIZE bytes of a task's data, wherever they are kept just now
 *   frame   a place for one page in memory
 *   slot    a place for one page in the swap area
 *   space   one task's addresses, and the pages behind them
 *
 * Addresses, frames and slots are distinct types, so the compiler rejects a mix-up.
 */
#ifndef SECONDHAND_TYPES_H
#define SECONDHAND_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A build option: give the pager and its kernel the same -DMM_PAGE_BITS, from 12 to 16. */
#ifndef MM_PAGE_BITS
#define MM_PAGE_BITS 12
#endif

enum { MM_PAGE_SHIFT = MM_PAGE_BITS, MM_PAGE_SIZE = 1 << MM_PAGE_SHIFT };

/* The pages that one instruction can need: its code, source and target may each straddle two.
 * x86's `enter` alone can need one more, for its final stack pointer. */
enum { MM_INSTRUCTION_PAGES = 6, MM_MOST_INSTRUCTION_PAGES = 7 };

typedef struct {
    uintptr_t value;
} mm_addr_t;

typedef struct {
    uint32_t number;
} mm_frame_t;

typedef struct {
    uint32_t number;
} mm_slot_t;

/* Whole pages from a page-aligned address. */
typedef struct {
    mm_addr_t start;
    size_t pages;
} mm_range_t;

/* The two bits that the MMU keeps for each mapping. */
enum mm_bits { MM_ACCESSED = 1, MM_DIRTY = 2 };

struct mm_space;

/* A place in one of the pager's lists. */
struct mm_link {
    struct mm_link *next, *previous;
};

static inline mm_addr_t mm_addr(uintptr_t value)
{
    return (mm_addr_t){value};
}

static inline mm_range_t mm_range(uintptr_t start, size_t pages)
{
    return (mm_range_t){{start}, pages};
}

#endif
