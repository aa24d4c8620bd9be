/* The start and the end of a run, for Linux programs. */
#include "kernel/linux/files/contents.h"
#include "kernel/linux/files/in_place.h"
#include "kernel/linux/files/raw.h"
#include "kernel/linux/files/tree.h"
#include "kernel/linux/memory/exec.h"
#include "kernel/linux_hooks.h"

void linux_reserve_memory(void)
{
    in_place_reserve_memory();
    raw_reserve_memory();
}

void linux_start(const struct strings tasks[], uint32_t count)
{
    contents_start();
    tree_build();
    for (uint32_t index = 0; index < count; index++)
        exec_named_task(tasks[index]);
    files_end_boot();
}

void linux_finish(void)
{
    tree_destroy();
    in_place_verify();
    raw_stop();
    contents_stop();
}
