/* A virtio block device on PCI, through the legacy interface, with one request at a time. */
#ifndef DRIVERS_VIRTIO_H
#define DRIVERS_VIRTIO_H

#include <stdbool.h>
#include <stdint.h>

enum { VIRTIO_MAX_PAGES = 32, VIRTIO_MEMORY_PAGES = 9, VIRTIO_NO_DEVICE = 0x10000 };

struct virtio_disk {
    uint8_t *memory;   /* VIRTIO_MEMORY_PAGES pages that the caller provides, */
    uint32_t physical; /* and their physical address */
    uint32_t port, line;
    uint64_t pages;
    bool read_only;
    uint16_t queue_size, submitted;
};

/* The first PCI function from this one on that is a virtio disk, or VIRTIO_NO_DEVICE. */
uint32_t virtio_find(uint32_t function);

/* Returns NULL, or why the device cannot be used. */
const char *virtio_open(struct virtio_disk *disk, uint32_t function);
void virtio_close(const struct virtio_disk *disk);

/* Starts to move `count` pages, given by physical address, to or from the disk's page `first`. */
void virtio_start(struct virtio_disk *disk, bool write, uint32_t first, const uint32_t *pages, uint32_t count);

/* Acknowledges the interrupt, and returns whether the request has finished. */
bool virtio_finished(const struct virtio_disk *disk, bool *succeeded);

#endif
