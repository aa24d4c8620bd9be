/*
 * The words of the pager.
 *
 *   page    4096 bytes of a task's data, wherever they are kept just now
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

enum { MM_PAGE_SHIFT = 12, MM_PAGE_SIZE = 1 << MM_PAGE_SHIFT };

/* The most pages that one instruction can need: its code, source and target may each straddle two. */
enum { MM_INSTRUCTION_PAGES = 6 };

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

static inline mm_addr_t mm_addr(uintptr_t value)
{
    return (mm_addr_t){value};
}

static inline mm_range_t mm_range(uintptr_t start, size_t pages)
{
    return (mm_range_t){{start}, pages};
}

#endif
