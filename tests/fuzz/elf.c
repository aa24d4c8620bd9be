/* Fuzzes the readers of programs: the kernel's of ELF headers and of #! lines, and the host's of what a file needs. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "common/protocol.h"
#include "common/script.h"
#include "kernel/layout.h"
#include "kernel/linux/memory/elf.h"
#include "tools/boot/needs.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool read_part(void *data, uint32_t offset, void *target, uint32_t bytes)
{
    memcpy(target, (const uint8_t *)data + offset, bytes);
    return true;
}

/* What it accepts must be safe to map. */
static void check_program(char *data, size_t size)
{
    struct elf_program program;
    uint64_t end = USER_BOTTOM;

    if (elf_read(&(struct elf_file){size, read_part, data}, &program))
        return;
    assert(program.segment_count > 0 && program.segment_count <= ELF_MAX_SEGMENTS);
    for (uint32_t index = 0; index < program.segment_count; index++) {
        const struct elf_segment *segment = &program.segments[index];
        assert(segment->address >= end && segment->file_bytes <= segment->memory_bytes);
        assert(!segment->file_bytes || (uint64_t)segment->offset + segment->file_bytes <= size);
        assert(!segment->file_bytes || segment->offset % PAGE_SIZE == segment->address % PAGE_SIZE);
        end = (uint64_t)segment->address + segment->memory_bytes;
    }
    assert(end == program.end && end <= MMAP_TOP && program.entry >= USER_BOTTOM && program.entry < end);
    assert(program.loader_bytes <= MAX_PATH_BYTES && (uint64_t)program.loader_offset + program.loader_bytes <= size);
}

static void check_string(const char *string, const char *data, size_t size)
{
    assert(!string || (*string && string >= data && string + strlen(string) < data + size));
}

static void check_needs(char *data, size_t size)
{
    struct needs needs;

    needs_read(data, size, &needs);
    check_string(needs.loader, data, size);
    check_string(needs.search_path, data, size);
    for (size_t index = 0; index < needs.libraries.count; index++)
        check_string(needs.libraries.word[index], data, size);
    words_free(&needs.libraries);
}

/* The input is the line after its #!, which must become one string or two. */
static void check_script(const char *data, size_t size)
{
    char line[SCRIPT_LINE_BYTES] = "#!";

    memcpy(line + 2, data, size < sizeof line - 2 ? size : sizeof line - 2);
    const uint32_t bytes = script_read(line);
    if (!bytes)
        return;
    assert(bytes <= sizeof line && line[0] && !line[bytes - 1] && !memchr(line, '\n', bytes) && !strpbrk(line, " \t"));
    const size_t first = strlen(line) + 1;
    assert(first == bytes || (line[first] && first + strlen(line + first) + 1 == bytes));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *copy = memcpy(malloc(size), data, size);

    check_program(copy, size);
    check_needs(copy, size);
    check_script(copy, size);
    free(copy);
    return 0;
}
