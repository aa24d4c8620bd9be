/* A block device in memory of its own. It copies whole pages, and serves one request at a time. */
#ifndef DRIVERS_RAMDISK_H
#define DRIVERS_RAMDISK_H

#include <stdbool.h>
#include <stdint.h>

struct ramdisk {
    uint8_t **pages;  /* one for each block, since RAM may lie in pieces */
    uint64_t latency; /* of one request, on the caller's clock */
    uint64_t busy_until;
};

/* Queues a request behind the others, and returns when it will be done. */
uint64_t ramdisk_book(struct ramdisk *disk, uint64_t now);

void ramdisk_transfer(const struct ramdisk *disk, uint32_t block, void *page, bool write);

#endif
