/* What the kernel and its one program agree on. */
#ifndef RISCV_ABI_H
#define RISCV_ABI_H

#include <secondhand/types.h>

/* Thread N starts at PROGRAM with N as its argument, and runs on hart N % HARTS. */
enum { HARTS = 2, THREADS = 4, ROUNDS = 3 };

/* The program's addresses. */
enum {
    PROGRAM = 0x10000,    /* its code, from a read-only file */
    HEAP = 0x10000000,    /* zeros, which go to swap */
    TABLE = 0x20000000,   /* a file, shared and writable */
    SCRATCH = 0x30000000, /* zeros again: two pages for all, then a buffer and a stack for each thread */
    TOP = 0x40000000,
};
enum { HEAP_PAGES = 256, TABLE_PAGES = 64, SCRATCH_PAGES = 2 + 2 * THREADS };

static inline uintptr_t buffer_of(unsigned thread)
{
    return SCRATCH + (2 + 2 * (uintptr_t)thread) * MM_PAGE_SIZE;
}

static inline uintptr_t stack_top_of(unsigned thread)
{
    return buffer_of(thread) + 2 * MM_PAGE_SIZE;
}

/* System calls: the number in a7, and one argument in a0. */
enum call {
    CALL_EXIT,
    CALL_FAIL,     /* prints the text at this address, and ends the run */
    CALL_PAGE_OUT, /* evicts this page */
    CALL_DISCARD,  /* frees this page, which then holds zeros */
    CALL_RECEIVE,  /* a slow device fills this page with content(address, RECEIVED) */
    CALL_SYNC,     /* writes the table to its file, which must then have the caller's words of this round */
};

enum { RECEIVED = 99 };

/* What a word holds after so many rounds. At first it is 0. */
static inline uint64_t content(uintptr_t address, unsigned round)
{
    return address * round * 0x9e3779b97f4a7c15U;
}

#endif
