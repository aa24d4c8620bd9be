/* Turns the loader's Multiboot information into a plain struct that owes nothing to the loader's memory. */
#ifndef BOOT_MULTIBOOT_H
#define BOOT_MULTIBOOT_H

#include "common/protocol.h"
#include "common/text.h"

enum { BOOT_LINE_BYTES = 4096, BOOT_MAX_RANGES = 64, BOOT_MAX_MODULES = 32 };

/* Physical memory, as far as it may be read. */
struct physical_view {
    const uint8_t *bytes;
    uint32_t size;
};

struct boot_info {
    char loader[64];
    char line[BOOT_LINE_BYTES]; /* without the kernel's path */
    uint32_t range_count, module_count;
    struct boot_range {
        uint64_t start, end;
        bool usable;
    } ranges[BOOT_MAX_RANGES];
    struct boot_module {
        uint32_t start, end;
        char name[MAX_FILE_NAME + 1];
    } modules[BOOT_MAX_MODULES];
};

/* Returns NULL, or what is wrong. `info->loader` is filled in either case. */
const char *multiboot_read(struct physical_view memory, uint32_t magic, uint32_t address, struct boot_info *info);

#endif
