/* Fuzzes the reader of Multiboot information. The input is the machine's memory, with the information at 0. */
#include <assert.h>
#include <string.h>

#include "boot/multiboot.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct boot_info info;
    const char *problem = multiboot_read((struct physical_view){data, size}, 0x2badb002, 0, &info);

    assert(strlen(info.loader) < sizeof info.loader);
    if (problem)
        return 0;
    assert(strlen(info.line) < sizeof info.line);
    for (uint32_t index = 0; index < info.module_count; index++) {
        const struct boot_module *module = &info.modules[index];
        assert(module->start <= module->end && module->end <= size && strlen(module->name) <= MAX_FILE_NAME);
    }
    for (uint32_t index = 0; index < info.range_count; index++)
        assert(info.ranges[index].start <= info.ranges[index].end);
    return 0;
}
