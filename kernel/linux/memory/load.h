/* Filling the current task's new address space: the program, its loader and the stack. */
#ifndef KERNEL_LINUX_MEMORY_LOAD_H
#define KERNEL_LINUX_MEMORY_LOAD_H

#include "boot/line.h"
#include "kernel/linux/memory/program.h"

/* What execve() was given. There is at least one argument. */
struct invocation {
    const char *path;
    struct strings arguments, environment;
};

/* Sets the task's registers too. Returns 0, -ENOMEM, or -EIO if a page of the program cannot be read. */
int32_t load_program(struct program *program, const struct invocation *invocation);

/* The `map` record, by which the host can name the symbols of a library. */
void log_code_mapping(const struct node *file, user_addr_t address, uint32_t pages, uint32_t first_page);

#endif
