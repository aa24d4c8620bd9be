/* A toy machine for the pager to run on: a few frames, one level of page tables, and a slow disk. */
#ifndef EXAMPLE_MACHINE_H
#define EXAMPLE_MACHINE_H

#include <secondhand/mm.h>

enum { FRAMES = 32, PAGES = 16 * FRAMES };

struct mm_tables {
    struct entry {
        bool present, writable;
        unsigned bits; /* MM_ACCESSED and MM_DIRTY */
        mm_frame_t frame;
    } entries[PAGES];
};

struct task {
    struct mm_tables tables;
    struct mm_space *space;
    bool asleep;
};

/* What the MMU does for each access: the word at this address, or NULL for a page fault. */
uint32_t *translate(struct mm_tables *tables, mm_addr_t address, bool write);

/* A swap area in a temporary file, or NULL. */
struct mm_store *disk_open(uint32_t slots);

/* Does the transfer that was asked for, and tells the pager, as an interrupt would. False when there was none. */
bool disk_interrupt(void);

#endif
