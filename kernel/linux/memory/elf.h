/* Reads a static i386 ELF program, and says what is wrong with anything else. */
#ifndef KERNEL_LINUX_MEMORY_ELF_H
#define KERNEL_LINUX_MEMORY_ELF_H

#include <stdbool.h>
#include <stdint.h>

enum { ELF_MAX_SEGMENTS = 16, ELF_PROGRAM_HEADER_BYTES = 32 };

/* Addresses include `base`. Every segment lies within the file, and between USER_BOTTOM and MMAP_TOP. */
struct elf_program {
    uint32_t base, entry, end;
    uint32_t headers, header_count; /* where the program headers will be in memory, or 0 */
    uint32_t segment_count;
    struct elf_segment {
        uint32_t address, offset, file_bytes, memory_bytes;
        bool writable;
    } segments[ELF_MAX_SEGMENTS];
};

/* Returns NULL, or the cause and the mend, worded to follow the file's name. */
const char *elf_read(const uint8_t *bytes, uint32_t size, struct elf_program *program);

#endif
