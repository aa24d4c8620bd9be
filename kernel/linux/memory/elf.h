/* Reads the headers of an i386 ELF program or loader, and says what is wrong with anything else. */
#ifndef KERNEL_LINUX_MEMORY_ELF_H
#define KERNEL_LINUX_MEMORY_ELF_H

#include <stdbool.h>
#include <stdint.h>

enum { ELF_MAX_SEGMENTS = 16, ELF_PROGRAM_HEADER_BYTES = 32 };

/* `read` is asked only for bytes within the file. */
struct elf_file {
    uint32_t size;
    bool (*read)(void *context, uint32_t offset, void *target, uint32_t bytes);
    void *context;
};

/* Addresses include `base`. Every segment lies within the file, and between USER_BOTTOM and MMAP_TOP. */
struct elf_program {
    uint32_t base, entry, end;            /* `base` is 0 unless it can be moved */
    uint32_t headers, header_count;       /* where the program headers will be in memory, or 0 */
    uint32_t loader_offset, loader_bytes; /* where the file has the path of its loader, with the NUL; or 0 bytes */
    uint32_t segment_count;
    struct elf_segment {
        uint32_t address, offset, file_bytes, memory_bytes;
        bool writable, executable;
    } segments[ELF_MAX_SEGMENTS];
};

/* Returns NULL, or the cause and the mend, worded to follow the file's name. */
const char *elf_read(const struct elf_file *file, struct elf_program *program);

/* Adds a whole number of pages to each address of a program that can be moved. */
void elf_move(struct elf_program *program, uint32_t distance);

#endif
