/* An address space: the pager's view of it, and its page tables. */
#ifndef KERNEL_SPACE_H
#define KERNEL_SPACE_H

#include <secondhand/mm.h>

struct address_space {
    struct mm_space *pages;
    struct mm_tables *tables;
    struct task *task; /* the one that runs in it */
    uint32_t users;    /* task groups: a child of vfork borrows its parent's space */
    uint32_t heap_start, heap_end;
};

/* An empty space with one user, or NULL. */
struct address_space *space_create(struct task *task);

/* The last user to let go destroys it. */
void space_release(struct address_space *space);

#endif
