#include "kernel/space.h"

#include "kernel/x86/paging.h"

struct address_space *space_create(struct task *task)
{
    struct address_space *space = heap_alloc(sizeof *space);

    if (!space)
        return NULL;
    *space = (struct address_space){.tables = tables_create(), .users = 1};
    if (space->tables)
        space->pages = mm_space_create(space->tables, mm_addr(USER_TOP), space);
    if (space->pages)
        space->first_pager = mm_thread_create(space->pages, task);
    if (space->first_pager)
        return space;
    space_release(space);
    return NULL;
}

void space_count_awake(struct address_space *space, bool awake)
{
    if (awake ? space->awake++ == 0 : --space->awake == 0)
        mm_space_set_blocked(space->pages, !awake);
}

void space_release(struct address_space *space)
{
    if (--space->users)
        return;
    if (space->first_pager)
        mm_thread_destroy(space->first_pager);
    if (space->pages)
        mm_space_destroy(space->pages);
    if (space->tables)
        tables_destroy(space->tables);
    heap_free(space, sizeof *space);
}
