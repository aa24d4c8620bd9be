/* The kernel's own memory, which is never paged: runs of whole pages, and a heap on top of them. */
#ifndef KERNEL_MEMORY_H
#define KERNEL_MEMORY_H

#include "boot/multiboot.h"
#include "kernel/layout.h"

struct memory_usage {
    uint64_t ram_bytes, unused_bytes; /* all RAM, and what of it is out of reach */
    uint32_t free_pages;
    size_t heap_bytes;    /* in use */
    uint32_t allocations; /* calls of heap_alloc(); they wrap */
    uint32_t fail_at;     /* the one of them that is made to fail, or 0 */
};

extern struct memory_usage memory;

static inline uint32_t physical_of(const void *pointer)
{
    return (uintptr_t)pointer - KERNEL_BASE;
}

static inline void *pointer_to(uint32_t physical)
{
    return (void *)(physical + KERNEL_BASE);
}

static inline uint32_t pages_for(uint32_t bytes)
{
    return bytes / PAGE_SIZE + (bytes % PAGE_SIZE != 0);
}

/* Takes over all RAM but the kernel and the modules. */
void memory_init(const struct boot_info *info);

/* The longest run that pages_alloc() could give. Its pages are not zeroed. */
uint32_t pages_longest_run(void);
void *pages_alloc(uint32_t count);

/* Zeroed memory, or NULL. A page or more is page-aligned; less is aligned to 32 bytes. */
void *heap_alloc(size_t bytes);
void heap_free(void *block, size_t bytes);

#endif
