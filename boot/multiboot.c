#include "boot/multiboot.h"

enum { LOADER_MAGIC = 0x2badb002, USABLE = 1, MIB = 1 << 20 };
enum { HAS_SIZES = 1 << 0, HAS_LINE = 1 << 2, HAS_MODULES = 1 << 3, HAS_MAP = 1 << 6, HAS_LOADER = 1 << 9 };

struct multiboot {
    uint32_t flags, lower_kb, upper_kb, device, line, module_count, modules, symbols[4];
    uint32_t map_bytes, map, drives[2], configuration, loader;
};

struct multiboot_module {
    uint32_t start, end, string, reserved;
};

struct __attribute__((packed)) multiboot_range {
    uint32_t size; /* of the rest of the entry */
    uint64_t start, length;
    uint32_t type;
};

static bool fetch(struct physical_view memory, uint64_t address, void *object, size_t size)
{
    if (address + size > memory.size)
        return false;
    __builtin_memcpy(object, memory.bytes + address, size);
    return true;
}

/* NULL when the string runs out of memory. */
static const char *string_at(struct physical_view memory, uint32_t address)
{
    for (uint32_t end = address; end < memory.size; end++)
        if (!memory.bytes[end])
            return (const char *)memory.bytes + address;
    return NULL;
}

static bool copy_string(char *buffer, size_t size, const char *string)
{
    struct text text = text_in(buffer, size);

    text_add(&text, string);
    return !string[text.length];
}

static const char *end_of_word(const char *line)
{
    while (*line && *line != ' ')
        line++;
    return line;
}

/* GRUB 2 passes the arguments alone. Others start with the kernel's path, unquoted even if it has blanks. */
static const char *without_path(const char *line, const char *loader)
{
    if (text_after(loader, "GRUB") && !text_after(loader, "GRUB 0"))
        return line;
    const char *first_end = end_of_word(line);
    for (const char *at = line; *at && (at < first_end || (*at != '=' && !text_after(at, " -- "))); at++)
        if (text_after(at, ".elf") == end_of_word(at))
            return end_of_word(at);
    for (const char *at = line; at < first_end && !text_equal(loader, "qemu"); at++)
        if (*at == '=' || text_after(line, "--"))
            return line;
    return first_end;
}

static const char *read_modules(struct physical_view memory, const struct multiboot *header, struct boot_info *info)
{
    if (header->module_count > BOOT_MAX_MODULES)
        return "there are more than 32 modules; put the files in one cpio archive";
    for (; info->module_count < header->module_count; info->module_count++) {
        struct boot_module *module = &info->modules[info->module_count];
        struct multiboot_module given;
        if (!fetch(memory, header->modules + (uint64_t)info->module_count * sizeof given, &given, sizeof given))
            return "the loader's list of modules is out of reach";
        const char *name = given.string ? string_at(memory, given.string) : "";
        if (!name || given.end < given.start || given.end > memory.size)
            return "a module is out of reach";
        for (const char *at = name; *at; at++)
            if ((*at == '/' || *at == ' ') && at[1])
                name = at + 1;
        module->start = given.start;
        module->end = given.end;
        if (!copy_string(module->name, sizeof module->name, name))
            return "a module's name is longer than 255 bytes";
    }
    return NULL;
}

static const char *read_map(struct physical_view memory, const struct multiboot *header, struct boot_info *info)
{
    struct multiboot_range range;

    for (uint64_t offset = 0; offset + sizeof range <= header->map_bytes; offset += (uint64_t)range.size + 4) {
        if (!fetch(memory, header->map + offset, &range, sizeof range) || range.start + range.length < range.start)
            return "the loader's memory map is damaged";
        if (info->range_count == BOOT_MAX_RANGES)
            return "the memory map has more than 64 ranges";
        info->ranges[info->range_count++] =
            (struct boot_range){range.start, range.start + range.length, range.type == USABLE};
    }
    return NULL;
}

const char *multiboot_read(struct physical_view memory, uint32_t magic, uint32_t address, struct boot_info *info)
{
    struct multiboot header;

    info->range_count = info->module_count = 0;
    info->line[0] = '\0';
    copy_string(info->loader, sizeof info->loader, "unknown");
    if (magic != LOADER_MAGIC || !fetch(memory, address, &header, sizeof header))
        return "the loader did not pass Multiboot information";

    const char *loader = header.flags & HAS_LOADER ? string_at(memory, header.loader) : NULL;
    const char *line = header.flags & HAS_LINE ? string_at(memory, header.line) : "";
    if (loader)
        copy_string(info->loader, sizeof info->loader, loader);
    if (!line || !copy_string(info->line, sizeof info->line, without_path(line, info->loader)))
        return "the boot line is longer than 4095 bytes";

    const char *problem = header.flags & HAS_MODULES ? read_modules(memory, &header, info) : NULL;
    if (problem)
        return problem;
    if (header.flags & HAS_MAP)
        return read_map(memory, &header, info);
    if (!(header.flags & HAS_SIZES))
        return "the loader did not say how much memory there is";
    info->ranges[0] = (struct boot_range){0, header.lower_kb * 1024ULL, true};
    info->ranges[1] = (struct boot_range){MIB, MIB + header.upper_kb * 1024ULL, true};
    info->range_count = 2;
    return NULL;
}
