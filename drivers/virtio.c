#include "drivers/virtio.h"

#include <stddef.h>

#include "drivers/pci.h"

enum { PAGE = 4096, SECTORS_PER_PAGE = 8, LARGEST_QUEUE = 1024 };
enum { TRANSITIONAL_DISK = 0x10011af4, MODERN_DISK = 0x10421af4, PORTS_AND_DMA = 5 };
enum {
    OFFERED = 0,
    ACCEPTED = 4,
    QUEUE_PAGE = 8,
    QUEUE_SIZE = 12,
    QUEUE = 14,
    NOTIFY = 16,
    STATUS = 18,
    ISR = 19,
    SECTORS = 20
};
enum { ACKNOWLEDGED = 1, HAS_DRIVER = 2, DRIVER_READY = 4 };
enum { READ_ONLY = 1 << 5, FLUSH = 1 << 9 }; /* without FLUSH the device must sync every write */
enum { NEXT = 1, DEVICE_WRITES = 2 };

struct descriptor {
    uint64_t address;
    uint32_t length;
    uint16_t flags, next;
};

struct ring {
    uint16_t flags, index;
};

struct command {
    uint32_t write, reserved;
    uint64_t sector;
    uint8_t status;
};

/* The memory holds a page for the command, then the descriptors and our ring, then the device's ring. */
static volatile struct command *command_of(const struct virtio_disk *disk)
{
    return (volatile struct command *)disk->memory;
}

static volatile struct descriptor *descriptors_of(const struct virtio_disk *disk)
{
    return (volatile struct descriptor *)(disk->memory + PAGE);
}

static volatile struct ring *available_ring(const struct virtio_disk *disk)
{
    return (volatile struct ring *)(descriptors_of(disk) + disk->queue_size);
}

static volatile struct ring *used_ring(const struct virtio_disk *disk)
{
    const size_t before = sizeof(struct descriptor) * disk->queue_size + sizeof(uint16_t) * (3U + disk->queue_size);

    return (volatile struct ring *)(disk->memory + PAGE + (before + PAGE - 1) / PAGE * PAGE);
}

uint32_t virtio_find(uint32_t function)
{
    for (; function < VIRTIO_NO_DEVICE; function++) {
        const uint32_t id = pci_read(function, PCI_ID);
        if (id == TRANSITIONAL_DISK || id == MODERN_DISK)
            return function;
        if (id == PCI_NOTHING && function % PCI_FUNCTIONS == 0)
            function += PCI_FUNCTIONS - 1;
    }
    return VIRTIO_NO_DEVICE;
}

const char *virtio_open(struct virtio_disk *disk, uint32_t function)
{
    if (pci_read(function, PCI_ID) == MODERN_DISK)
        return "the virtio disk has no legacy interface; give it disable-legacy=off";
    const uint32_t port = disk->port = pci_read(function, PCI_BAR0) & 0xfffc;
    disk->line = pci_read(function, PCI_INTERRUPT) & 0xff;
    if (!port || !disk->line || disk->line > 15)
        return "the firmware gave the virtio disk no ports or no interrupt line";

    pci_write16(function, PCI_COMMAND, PORTS_AND_DMA);
    virtio_close(disk);
    port_write8(port + STATUS, ACKNOWLEDGED);
    port_write8(port + STATUS, ACKNOWLEDGED | HAS_DRIVER);
    const uint32_t features = port_read32(port + OFFERED) & (READ_ONLY | FLUSH);
    port_write32(port + ACCEPTED, features);
    disk->read_only = features & READ_ONLY;
    disk->pages = ((uint64_t)port_read32(port + SECTORS + 4) << 32 | port_read32(port + SECTORS)) / SECTORS_PER_PAGE;

    port_write16(port + QUEUE, 0);
    disk->queue_size = port_read16(port + QUEUE_SIZE);
    if (disk->queue_size < VIRTIO_MAX_PAGES + 2 || disk->queue_size > LARGEST_QUEUE)
        return "the virtio disk's queue must have 64 to 1024 entries";
    disk->submitted = 0;
    __builtin_memset(disk->memory, 0, VIRTIO_MEMORY_PAGES * PAGE);
    port_write32(port + QUEUE_PAGE, disk->physical / PAGE + 1);
    port_write8(port + STATUS, ACKNOWLEDGED | HAS_DRIVER | DRIVER_READY);
    return NULL;
}

void virtio_close(const struct virtio_disk *disk)
{
    port_write8(disk->port + STATUS, 0);
}

void virtio_start(struct virtio_disk *disk, bool write, uint32_t first, const uint32_t *pages, uint32_t count)
{
    volatile struct descriptor *chain = descriptors_of(disk);
    const uint32_t status = offsetof(struct command, status);

    *command_of(disk) = (struct command){.write = write, .sector = (uint64_t)first * SECTORS_PER_PAGE, .status = 0xff};
    chain[0] = (struct descriptor){disk->physical, status, NEXT, 1};
    for (uint32_t index = 0; index < count; index++)
        chain[index + 1] =
            (struct descriptor){pages[index], PAGE, write ? NEXT : NEXT | DEVICE_WRITES, (uint16_t)(index + 2)};
    chain[count + 1] = (struct descriptor){disk->physical + status, 1, DEVICE_WRITES, 0};

    /* Every chain starts at descriptor 0, which is what each entry of the zeroed ring says. */
    __asm__ volatile("" : : : "memory");
    available_ring(disk)->index = ++disk->submitted;
    port_write16(disk->port + NOTIFY, 0);
}

bool virtio_finished(const struct virtio_disk *disk, bool *succeeded)
{
    port_read8(disk->port + ISR);
    if (used_ring(disk)->index != disk->submitted)
        return false;
    *succeeded = command_of(disk)->status == 0;
    return true;
}
