#include "kernel/swap.h"

#include <secondhand/port.h>

#include "drivers/pic.h"
#include "drivers/ramdisk.h"
#include "drivers/virtio.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"
#include "kernel/timer.h"

enum {
    MARK_TIMEOUT_MS = 20000,
    HEAP_PAGES = 512, /* an automatic size leaves these to the heap, */
    HEAP_SHARE = 12,  /* and one page in so many for each page's metadata */
    USUAL_RATIO = 4,  /* slots for each page of the compressed store's RAM */
};

_Static_assert((int)MM_REQUEST_PAGES <= (int)VIRTIO_MAX_PAGES, "a request fits the virtio queue");

static struct mm_store store = {.depth = 1};
static struct mm_request *pending;
static struct ramdisk ram;
static struct mm_store *compressed;
static struct virtio_disk disk;

/* ---- The RAM disks, plain and compressed ---- */

static void ram_serve(struct mm_request *request)
{
    static uint64_t reads, writes;
    const bool write = request->write;
    const bool fails = write ? ++writes == options.fail_write : ++reads == options.fail_read;

    if (compressed && !fails) {
        compressed->submit(compressed, request);
        return;
    }
    for (uint32_t index = 0; index < request->count && !fails; index++)
        ramdisk_transfer(&ram, request->first.number + index, mm_port_frame_bytes(request->frames[index]), write);
    mm_request_done(request, !fails);
}

static void ram_latency_over(struct timer *timer)
{
    (void)timer;
    ram_serve(pending);
}

static void ram_submit(struct mm_store *self, struct mm_request *request)
{
    static struct timer latency = {.expire = ram_latency_over};

    (void)self;
    if (!ram.latency) {
        ram_serve(request);
        return;
    }
    pending = request;
    timer_start(&latency, ramdisk_book(&ram, cpu_cycles()));
}

static uint32_t spare_pages(void)
{
    const uint32_t heap = HEAP_PAGES + (memory.free_pages + options.frames) / HEAP_SHARE;

    return memory.free_pages > heap ? memory.free_pages - heap : 0;
}

static void need_pages(uint32_t count, const char *purpose)
{
    if (count > memory.free_pages)
        boot_pages(count, purpose); /* refuses the run, with the sizes */
}

static void plain_open(void)
{
    if (options.swap == OPTION_AUTO)
        options.swap = spare_pages();
    if (!options.swap)
        return;
    const uint32_t table_pages = pages_for(options.swap * sizeof *ram.pages);
    need_pages(table_pages + options.swap, "swap");
    ram.pages = boot_pages(table_pages, "swap");
    for (uint32_t slot = 0; slot < options.swap;) {
        uint32_t count = options.swap - slot;
        for (uint8_t *page = pages_alloc_piece(&count); count--; page += PAGE_SIZE)
            ram.pages[slot++] = page;
    }
}

void swap_free_slot(struct mm_store *self, mm_slot_t slot)
{
    (void)self;
    if (compressed)
        mm_compressed_free_slot(compressed, slot);
}

/* This store takes its RAM from the heap as it fills. Each of its pages stands for several, and for their metadata. */
static void compressed_open(void)
{
    if (options.swap_ram == OPTION_AUTO)
        options.swap_ram = spare_pages() - spare_pages() / HEAP_SHARE;
    if (options.swap == OPTION_AUTO)
        options.swap = USUAL_RATIO * (options.swap_ram > spare_pages() ? options.swap_ram : spare_pages());
    need_pages(options.swap_ram, "swap_ram");
    compressed = mm_compressed_create(options.swap, options.swap_ram * PAGE_SIZE);
    if (!compressed)
        refuse("RAM is too small for the compressed store's tables; ask for less swap, or give the machine more");
}

static void ram_open(void)
{
    if (options.store == STORE_COMPRESSED)
        compressed_open();
    else
        plain_open();
    ram.latency = ns_to_cycles((uint64_t)options.latency_us * NS_PER_US);
    store.submit = ram_submit;
}

struct mm_compressed_usage swap_usage(void)
{
    const size_t plain_bytes = ram.pages ? options.swap * PAGE_SIZE : 0;

    if (compressed)
        return mm_compressed_usage(compressed);
    return (struct mm_compressed_usage){.bytes = plain_bytes, .peak_bytes = plain_bytes};
}

/* ---- virtio: the disk's first page has the mark, and slot N is its page N + 1 ---- */

static void disk_submit(struct mm_store *self, struct mm_request *request)
{
    uint32_t pages[MM_REQUEST_PAGES];

    (void)self;
    for (uint32_t index = 0; index < request->count; index++)
        pages[index] = physical_of(mm_port_frame_bytes(request->frames[index]));
    pending = request;
    virtio_start(&disk, request->write, request->first.number + 1, pages, request->count);
}

void swap_interrupt(void)
{
    struct mm_request *request = pending;
    bool succeeded = false;

    if (disk.port && virtio_finished(&disk, &succeeded) && request) {
        pending = NULL;
        mm_request_done(request, succeeded);
    }
}

bool swap_waits_for_host(void)
{
    return disk.port && pending;
}

/* Returns NULL if the open disk is marked as ours, or else what is wrong. It only reads. */
static const char *check_mark(char *page)
{
    const uint64_t deadline = cpu_cycles() + (uint64_t)MARK_TIMEOUT_MS * cycles_per_ms;
    const uint32_t address = physical_of(page);
    bool succeeded = false;

    if (!disk.pages)
        return "the virtio disk is too small: it has less than one page";
    virtio_start(&disk, false, 0, &address, 1);
    while (!virtio_finished(&disk, &succeeded) && cpu_cycles() < deadline)
        continue;
    if (!succeeded)
        return "the first page of the virtio disk cannot be read";
    if (__builtin_memcmp(page, SWAP_DISK_MARK, sizeof SWAP_DISK_MARK - 1) != 0)
        return "no virtio disk is marked as a swap area; such a disk starts with the text " SWAP_DISK_MARK;
    return NULL;
}

static void disk_find(void)
{
    const char *problem = "store=virtio needs a virtio disk, and it is missing";
    char *page = boot_pages(1, "store=virtio");

    disk.memory = boot_pages(VIRTIO_MEMORY_PAGES, "store=virtio");
    disk.physical = physical_of(disk.memory);
    for (uint32_t function = virtio_find(0); function != VIRTIO_NO_DEVICE; function = virtio_find(function + 1)) {
        problem = virtio_open(&disk, function);
        if (problem)
            continue;
        problem = check_mark(page);
        if (!problem)
            return;
        virtio_close(&disk);
    }
    refuse(problem);
}

static void disk_open(void)
{
    disk_find();
    /* Each slot costs the pager a few bytes of RAM, which bounds how much of a huge disk is worth using. */
    const uint32_t usable = memory.free_pages * 64;
    const uint32_t slots = disk.pages - 1 < UINT32_MAX ? (uint32_t)(disk.pages - 1) : UINT32_MAX;

    if (disk.read_only)
        refuse("the swap disk is read-only");
    if (options.swap == OPTION_AUTO)
        options.swap = !slots ? 1 : slots < usable ? slots : usable;
    if (options.swap > slots)
        refuse("the swap disk is too small: it needs one page for its mark, and then the size of swap");
    store.submit = disk_submit;
    pic_unmask(disk.line);
}

struct mm_store *swap_open(void)
{
    if (options.store == STORE_VIRTIO)
        disk_open();
    else
        ram_open();
    store.slots = options.swap;
    return &store;
}
