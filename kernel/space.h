/* An address space: the pager's view of it, and its page tables. */
#ifndef KERNEL_SPACE_H
#define KERNEL_SPACE_H

#include <secondhand/thread.h>

struct task;

struct address_space {
    struct mm_space *pages;
    struct mm_tables *tables;
    struct mm_thread *first_pager; /* for the task that it was made for, until that enters it */
    uint32_t id;                   /* of the group that it was made for */
    uint32_t awake;                /* tasks in it that are not in a long sleep */
    uint32_t users;                /* task groups: a child of vfork borrows its parent's space */
    uint32_t heap_start, heap_end;
};

/* An empty space for that task, with one user, or NULL. */
struct address_space *space_create(struct task *task);

/* A task starts or stops to count as awake. Load control discounts a space in which none is. */
void space_count_awake(struct address_space *space, bool awake);

/* The last user to let go destroys it. */
void space_release(struct address_space *space);

#endif
