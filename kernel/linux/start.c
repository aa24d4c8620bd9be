/* The start and the end of a run, for Linux programs. */
#include "kernel/linux/files/descriptor.h"
#include "kernel/linux/memory/exec.h"
#include "kernel/linux_hooks.h"

void linux_reserve_memory(void)
{
    raw_disk_init();
}

void linux_start(const struct strings tasks[], uint32_t count)
{
    files_share();
    for (uint32_t index = 0; index < count; index++)
        exec_named_task(tasks[index]);
}

void linux_finish(void)
{
    files_release();
}
