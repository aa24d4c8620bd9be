#include "tools/boot/needs.h"

#include <libelf.h>
#include <string.h>

/* libelf converts the headers. What they point to is checked here against the file's size. */
struct image {
    const char *bytes;
    size_t size;
    Elf32_Phdr *headers;
    size_t header_count;
};

static Elf32_Phdr header_at(const struct image *image, size_t index)
{
    Elf32_Phdr header;

    memcpy(&header, (const char *)image->headers + index * sizeof header, sizeof header);
    return header;
}

static const char *string_at(const struct image *image, uint64_t offset)
{
    return offset < image->size && image->bytes[offset] && memchr(image->bytes + offset, 0, image->size - offset)
               ? image->bytes + offset
               : NULL;
}

static uint64_t offset_of(const struct image *image, uint32_t address)
{
    for (size_t index = 0; index < image->header_count; index++) {
        const Elf32_Phdr header = header_at(image, index);
        if (header.p_type == PT_LOAD && address - header.p_vaddr < header.p_filesz)
            return (uint64_t)header.p_offset + (address - header.p_vaddr);
    }
    return image->size;
}

static bool entry_at(const struct image *image, const Elf32_Phdr *dynamic, size_t index, Elf32_Dyn *entry)
{
    if (index >= dynamic->p_filesz / sizeof *entry)
        return false;
    memcpy(entry, image->bytes + dynamic->p_offset + index * sizeof *entry, sizeof *entry);
    return entry->d_tag != DT_NULL;
}

static bool read_dynamic(const struct image *image, const Elf32_Phdr *dynamic, struct needs *needs)
{
    uint64_t strings = image->size;
    Elf32_Dyn entry;

    for (size_t index = 0; entry_at(image, dynamic, index, &entry); index++)
        if (entry.d_tag == DT_STRTAB)
            strings = offset_of(image, entry.d_un.d_ptr);
    for (size_t index = 0; entry_at(image, dynamic, index, &entry); index++) {
        if (entry.d_tag == DT_RUNPATH || (entry.d_tag == DT_RPATH && !needs->search_path))
            needs->search_path = string_at(image, strings + entry.d_un.d_val);
        if (entry.d_tag != DT_NEEDED)
            continue;
        const char *name = string_at(image, strings + entry.d_un.d_val);
        if (!name)
            return false;
        words_add(&needs->libraries, name);
    }
    return true;
}

static enum elf_verdict read_headers(Elf *elf, struct image *image, struct needs *needs)
{
    Elf32_Ehdr file;

    memcpy(&file, image->bytes, sizeof file);
    if (file.e_machine != EM_386)
        return ELF_FOREIGN;
    if (file.e_phoff + (uint64_t)file.e_phnum * sizeof(Elf32_Phdr) > image->size ||
        file.e_shoff + (uint64_t)file.e_shnum * file.e_shentsize > image->size)
        return ELF_CUT;
    if (!elf || elf_getphdrnum(elf, &image->header_count) != 0 || !(image->headers = elf32_getphdr(elf)))
        return ELF_DAMAGED;
    for (size_t index = 0; index < image->header_count; index++) {
        const Elf32_Phdr header = header_at(image, index);
        if (header.p_filesz && (uint64_t)header.p_offset + header.p_filesz > image->size)
            return ELF_CUT;
        if (header.p_type == PT_INTERP && !needs->loader && !(needs->loader = string_at(image, header.p_offset)))
            return ELF_DAMAGED;
        if (header.p_type == PT_DYNAMIC && !read_dynamic(image, &header, needs))
            return ELF_DAMAGED;
    }
    return ELF_FIT;
}

enum elf_verdict needs_read(char *bytes, size_t size, struct needs *needs)
{
    struct image image = {.bytes = bytes, .size = size};

    *needs = (struct needs){0};
    if (size && memcmp(bytes, ELFMAG, size < SELFMAG ? size : SELFMAG) != 0)
        return ELF_NOT_ELF;
    if (size < sizeof(Elf32_Ehdr))
        return ELF_CUT;
    if (bytes[EI_CLASS] != ELFCLASS32 || bytes[EI_DATA] != ELFDATA2LSB)
        return ELF_FOREIGN;
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory(bytes, size);
    const enum elf_verdict verdict = read_headers(elf, &image, needs);
    elf_end(elf);
    return verdict;
}
