/* Fuzzes the reader of ELF programs. What it accepts must be safe to map. */
#include <assert.h>
#include <stddef.h>

#include "kernel/linux/memory/elf.h"
#include "kernel/layout.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct elf_program program;
    uint64_t end = USER_BOTTOM;

    if (elf_read(data, size, &program))
        return 0;
    assert(program.segment_count > 0 && program.segment_count <= ELF_MAX_SEGMENTS);
    for (uint32_t index = 0; index < program.segment_count; index++) {
        const struct elf_segment *segment = &program.segments[index];
        assert(segment->address >= end && segment->file_bytes <= segment->memory_bytes);
        assert(!segment->file_bytes || (uint64_t)segment->offset + segment->file_bytes <= size);
        assert(!segment->file_bytes || segment->offset % PAGE_SIZE == segment->address % PAGE_SIZE);
        end = (uint64_t)segment->address + segment->memory_bytes;
    }
    assert(end == program.end && end <= MMAP_TOP && program.entry >= USER_BOTTOM && program.entry < end);
    return 0;
}
