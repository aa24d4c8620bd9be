/*
 * The simulated MMU: the host's port of mm/, for `secondhand sim` and the host tests.
 *
 * Like the real one it has a TLB, and sets the accessed and dirty bits only when it fills an entry,
 * so a missing flush shows here as it would on hardware.
 */
#ifndef TOOLS_SIM_MMU_H
#define TOOLS_SIM_MMU_H

#include <secondhand/mm.h>

struct mmu_state {
    uint8_t *memory;      /* the frames' bytes, or NULL to keep no contents */
    uint64_t allocations; /* calls of mm_port_alloc() and mm_port_prepare() that needed memory */
    uint64_t fail_at;     /* the one of them that fails; 0 for none */
    size_t allocated;     /* bytes from mm_port_alloc() not yet freed */
    bool exhausted;       /* one of them has failed */
    size_t largest;       /* the most bytes that one mm_port_alloc() has asked for */
    void (*wake)(void *owner);
    void (*panic)(const char *condition); /* may leave by longjmp; otherwise the process aborts */
};

extern struct mmu_state mmu;

/* Empty page tables, which grow with the highest address prepared. NULL when memory is short. */
struct mm_tables *mmu_tables_create(void);
void mmu_tables_destroy(struct mm_tables *tables);

/* One access by the CPU. False is a page fault; otherwise `frame` is where it went. */
bool mmu_access(struct mm_tables *tables, mm_addr_t address, bool write, mm_frame_t *frame);

#endif
