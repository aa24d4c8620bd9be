#include "kernel/swap.h"

#include <secondhand/port.h>

#include "drivers/pic.h"
#include "drivers/ramdisk.h"
#include "drivers/virtio.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"
#include "kernel/statistics.h"
#include "kernel/timer.h"

enum { MARK_TIMEOUT_MS = 20000 };

_Static_assert((int)MM_REQUEST_PAGES <= (int)VIRTIO_MAX_PAGES, "a request fits the virtio queue");

static struct mm_store store = {.depth = 1};
static struct mm_request *pending;
static struct ramdisk ram;
static struct virtio_disk disk;

/* ---- The RAM disk ---- */

static void ram_serve(struct mm_request *request)
{
    static uint64_t reads, writes;
    const bool write = request->write;
    const bool fails = write ? ++writes == options.fail_write : ++reads == options.fail_read;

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

static void ram_open(void)
{
    ram = (struct ramdisk){
        .bytes = boot_pages(options.swap, "swap"),
        .blocks = options.swap,
        .latency = ns_to_cycles((uint64_t)options.latency_us * NS_PER_US),
    };
    store.submit = ram_submit;
    statistics.store_bytes = statistics.store_peak_bytes = (uint64_t)options.swap * PAGE_SIZE;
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
    if (options.store == STORE_COMPRESSED)
        refuse("store=compressed is not available in this build");
    if (options.store == STORE_VIRTIO)
        disk_open();
    else
        ram_open();
    store.slots = options.swap;
    return &store;
}
