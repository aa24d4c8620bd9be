#include "kernel/linux/memory/elf.h"

#include <stddef.h>

#include "common/protocol.h"
#include "kernel/layout.h"

enum { CLASS = 4, CLASS_32 = 1, CLASS_64 = 2, ORDER = 5, LITTLE_ENDIAN_ORDER = 1 };
enum { TYPE_EXECUTABLE = 2, TYPE_MOVABLE = 3, MACHINE_386 = 3 };
enum { SEGMENT_LOAD = 1, SEGMENT_INTERPRETER = 3, SEGMENT_EXECUTABLE = 1, SEGMENT_WRITABLE = 2 };

struct file_header {
    uint8_t identity[16];
    uint16_t type, machine;
    uint32_t version, entry, program_headers, section_headers, flags;
    uint16_t size, program_header_size, program_header_count, section_header_size, section_header_count, names;
};

struct program_header {
    uint32_t type, offset, address, physical, file_bytes, memory_bytes, flags, alignment;
};

static const char cut_short[] = "is cut short; copy or build it again";
static const char unreadable[] = "cannot be read";

static const char *check_header(const struct elf_file *file, struct file_header *header)
{
    const uint8_t *bytes = header->identity;
    const uint32_t size = file->size;

    if (!size)
        return "is empty; give an i386 ELF program";
    if (!file->read(file->context, 0, header, size < sizeof *header ? size : sizeof *header))
        return unreadable;
    for (uint32_t index = 0; index < 4 && index < size; index++)
        if (bytes[index] != (uint8_t) "\177ELF"[index])
            return "is not an ELF file; give an i386 ELF program, or a script that starts with #!";
    if (size > CLASS && bytes[CLASS] == CLASS_64)
        return "is a 64-bit program; build it for i386 with i686-linux-gnu-gcc, or get its trace with 'valgrind "
               "--tool=lackey --trace-mem=yes --log-file=TRACE PROGRAM' and give that to 'secondhand compare TRACE'";
    if (size < sizeof *header)
        return cut_short;
    if (bytes[CLASS] != CLASS_32 || bytes[ORDER] != LITTLE_ENDIAN_ORDER || header->machine != MACHINE_386)
        return "is for another processor; build it for i386, with i686-linux-gnu-gcc";
    if (header->type != TYPE_EXECUTABLE && header->type != TYPE_MOVABLE)
        return "is not a linked program; link it first";
    if (header->program_header_size != ELF_PROGRAM_HEADER_BYTES)
        return "has damaged program headers; build it again";
    if (header->program_headers + (uint64_t)header->program_header_count * ELF_PROGRAM_HEADER_BYTES > size ||
        header->section_headers + (uint64_t)header->section_header_count * header->section_header_size > size)
        return cut_short;
    return NULL;
}

static const char *add_segment(struct elf_program *program, const struct program_header *header, uint32_t size)
{
    const uint64_t start = (uint64_t)program->base + header->address, end = start + header->memory_bytes;

    if (header->file_bytes && (uint64_t)header->offset + header->file_bytes > size)
        return cut_short;
    if (header->file_bytes > header->memory_bytes || start < program->end ||
        (header->file_bytes && (header->offset - header->address) % PAGE_SIZE))
        return "has a damaged segment; build it again";
    if (start < USER_BOTTOM || end > MMAP_TOP)
        return "has a segment outside 0x10000 to 0xbf700000; link it at the usual addresses";
    if (program->segment_count == ELF_MAX_SEGMENTS)
        return "has more than 16 segments; link it in the usual way";
    program->segments[program->segment_count++] = (struct elf_segment){(uint32_t)start,
                                                                       header->offset,
                                                                       header->file_bytes,
                                                                       header->memory_bytes,
                                                                       header->flags & SEGMENT_WRITABLE,
                                                                       header->flags & SEGMENT_EXECUTABLE};
    program->end = (uint32_t)end;
    return NULL;
}

static const char *note_loader(struct elf_program *program, const struct program_header *header, uint32_t size)
{
    if ((uint64_t)header->offset + header->file_bytes > size)
        return cut_short;
    if (header->file_bytes < 2 || header->file_bytes > MAX_PATH_BYTES)
        return "has a damaged path for its loader; build it again";
    program->loader_offset = header->offset;
    program->loader_bytes = header->file_bytes;
    return NULL;
}

const char *elf_read(const struct elf_file *file, struct elf_program *program)
{
    struct file_header head = {0};
    const char *problem = check_header(file, &head);
    bool has_entry = false;

    *program = (struct elf_program){.base = head.type == TYPE_MOVABLE ? PIE_BASE : 0};
    program->entry = program->base + head.entry;
    program->header_count = head.program_header_count;
    for (uint32_t index = 0; !problem && index < head.program_header_count; index++) {
        struct program_header header;
        if (!file->read(file->context, head.program_headers + index * (uint32_t)sizeof header, &header, sizeof header))
            return unreadable;
        if (header.type == SEGMENT_INTERPRETER && !program->loader_bytes)
            problem = note_loader(program, &header, file->size);
        if (header.type != SEGMENT_LOAD || !header.memory_bytes)
            continue;
        problem = add_segment(program, &header, file->size);
        if (head.program_headers - header.offset < header.file_bytes)
            program->headers = program->base + header.address + head.program_headers - header.offset;
        has_entry |= head.entry && head.entry - header.address < header.file_bytes;
    }
    return problem || has_entry ? problem : "has no entry point, as if it were a shared library; give a program";
}

void elf_move(struct elf_program *program, uint32_t distance)
{
    program->base += distance;
    program->entry += distance;
    program->end += distance;
    program->headers += program->headers ? distance : 0;
    for (uint32_t index = 0; index < program->segment_count; index++)
        program->segments[index].address += distance;
}
