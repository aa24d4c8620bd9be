#include "drivers/ramdisk.h"

#include "drivers/page.h"

uint64_t ramdisk_book(struct ramdisk *disk, uint64_t now)
{
    disk->busy_until = (disk->busy_until > now ? disk->busy_until : now) + disk->latency;
    return disk->busy_until;
}

void ramdisk_transfer(const struct ramdisk *disk, uint32_t block, void *page, bool write)
{
    uint8_t *stored = disk->pages[block];

    page_copy(write ? stored : page, write ? page : stored);
}
