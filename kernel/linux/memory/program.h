/* Finding what exec will run: through any scripts to an ELF file, and from that to its loader. */
#ifndef KERNEL_LINUX_MEMORY_PROGRAM_H
#define KERNEL_LINUX_MEMORY_PROGRAM_H

#include "common/script.h"
#include "common/text.h"
#include "kernel/linux/files/context.h"
#include "kernel/linux/memory/elf.h"

struct program {
    struct node *file, *loader; /* held; a static program has no loader */
    struct elf_program elf, loader_elf;
    uint32_t script_count;
    struct script_line {
        uint32_t size;
        char strings[SCRIPT_LINE_BYTES];
    } scripts[MAX_SCRIPTS];
};

/* `HELD_PROGRAM struct program program = {0}` gives its files up at the end of the block. */
#define HELD_PROGRAM __attribute__((cleanup(program_release)))
void program_release(struct program *program);

/* Returns 0, or execve's error and the cause in `problem`, worded to follow the program's name. */
int32_t program_find(struct program *program, const struct file_context *files, struct node *file,
                     struct text *problem);

#endif
