#include "drivers/ramdisk.h"

uint64_t ramdisk_book(struct ramdisk *disk, uint64_t now)
{
    disk->busy_until = (disk->busy_until > now ? disk->busy_until : now) + disk->latency;
    return disk->busy_until;
}

static void copy_block(void *target, const void *source)
{
    uint32_t words = RAMDISK_BLOCK_BYTES / 4;

    __asm__ volatile("rep movsl" : "+D"(target), "+S"(source), "+c"(words) : : "memory");
}

void ramdisk_transfer(const struct ramdisk *disk, uint32_t block, void *page, bool write)
{
    uint8_t *stored = disk->bytes + block * RAMDISK_BLOCK_BYTES;

    copy_block(write ? stored : page, write ? page : stored);
}
