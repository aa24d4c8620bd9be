/*
 * The kernel's own memory, which is never paged: runs of whole pages (memory.c), and a heap on top of them (heap.c).
 * Taking or freeing either costs the same however much RAM there is, and however much of it is in use.
 */
#ifndef KERNEL_MEMORY_H
#define KERNEL_MEMORY_H

#include "boot/multiboot.h"
#include "kernel/layout.h"

struct memory_usage {
    uint64_t ram_bytes, unused_bytes; /* all RAM, and what of it is out of reach */
    uint32_t free_pages;              /* in all runs together */
    size_t heap_bytes;                /* in use */
    uint32_t allocations;             /* calls of heap_alloc(); they wrap */
    uint32_t fail_at;                 /* the one of them that is made to fail, or 0 */
};

extern struct memory_usage memory;

static inline uint32_t physical_of(const void *pointer)
{
    return (uint32_t)((uintptr_t)pointer - KERNEL_BASE);
}

static inline void *pointer_to(uint32_t physical)
{
    return (void *)((uintptr_t)physical + KERNEL_BASE);
}

static inline uint32_t pages_for(uint32_t bytes)
{
    return bytes / PAGE_SIZE + (bytes % PAGE_SIZE != 0);
}

/* Takes over all RAM but the kernel and the modules. */
void memory_init(const struct boot_info *info);

/* A run of pages, not zeroed, or NULL. */
void *pages_alloc(uint32_t count);
void pages_free(void *pages, uint32_t count);

/* The longest run that pages_alloc() could give. */
uint32_t pages_longest_run(void);

/* For what may lie in pieces: `*count` pages, or else the longest run, with `*count` lowered. NULL if none is free. */
void *pages_alloc_piece(uint32_t *count);

/* Zeroed memory, or NULL. A page or more is page-aligned; less is aligned to 32 bytes. */
void *heap_alloc(size_t bytes);
void heap_free(void *block, size_t bytes);

#endif
