#include "kernel/linux/files/backing.h"

#include <secondhand/port.h>

#include "drivers/page.h"
#include "kernel/fault.h"
#include "kernel/log.h"
#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

void source_read(const struct node *node, uint64_t offset, void *target, uint32_t bytes)
{
    const uint32_t stored = offset < node->file.source_bytes ? at_most(bytes, node->file.source_bytes - offset) : 0;

    if (stored)
        __builtin_memcpy(target, node->file.source + (uint32_t)offset, stored);
    __builtin_memset((uint8_t *)target + stored, 0, bytes - stored);
}

void source_read_page(void *node, uint32_t page, mm_frame_t frame)
{
    source_read(node, (uint64_t)page * PAGE_SIZE, mm_port_frame_bytes(frame), PAGE_SIZE);
}

bool disk_request_fails(bool write)
{
    static uint64_t reads, writes;

    return write ? ++writes == options.fail_file_write : ++reads == options.fail_file_read;
}

/* Only /dev/raw is ever written back. */
static void serve(struct mm_request *request)
{
    struct node *node = request->context;

    if (disk_request_fails(request->write)) {
        mm_request_done(request, false);
        return;
    }
    for (uint32_t index = 0; index < request->count; index++) {
        const uint32_t page = request->first.number + index;
        if (request->write)
            page_copy((uint8_t *)node->file.source + page * PAGE_SIZE, mm_port_frame_bytes(request->frames[index]));
        else
            source_read_page(node, page, request->frames[index]);
    }
    if (node_type(node) == S_IFBLK)
        *(request->write ? &statistics.raw_writes : &statistics.raw_reads) += request->count;
    mm_request_done(request, true);
}

static void latency_over(struct timer *timer)
{
    struct disk *disk = CONTAINER(timer, struct disk, timer);
    struct mm_request *request = disk->pending;

    disk->pending = NULL;
    serve(request);
}

uint64_t disk_book(struct disk *disk)
{
    const uint64_t now = cpu_cycles();

    disk->busy_until = (disk->busy_until > now ? disk->busy_until : now) + disk->latency;
    return disk->busy_until;
}

static void submit(struct mm_store *store, struct mm_request *request)
{
    struct disk *disk = CONTAINER(store, struct disk, store);

    if (!disk->latency) {
        serve(request);
        return;
    }
    disk->pending = request;
    timer_start(&disk->timer, disk_book(disk));
}

void disk_start(struct disk *disk, uint32_t latency_us)
{
    *disk = (struct disk){.store = {.depth = 1, .submit = submit},
                          .latency = ns_to_cycles((uint64_t)latency_us * NS_PER_US),
                          .timer.expire = latency_over};
    disk->device = mm_device_create(&disk->store);
    if (!disk->device)
        refuse("RAM is too small for the files");
}

void disk_stop(struct disk *disk)
{
    disk->latency = 0;
    if (disk->pending) {
        timer_cancel(&disk->timer);
        latency_over(&disk->timer);
    }
    if (disk->device)
        mm_device_destroy(disk->device);
}

static void closed(void *node, bool saved)
{
    (void)saved; /* /dev/raw closes only when the run ends, and its contents with it */
    node_free(node);
}

struct mm_file *backing_open(struct node *node, struct mm_file_config config)
{
    config.bytes = node->size;
    config.context = node;
    config.closed = closed;
    node->file.pages = node->file.pages ?: mm_file_open(&config);
    return node->file.pages;
}

void backing_discard(struct node *node)
{
    if (node->file.pages)
        mm_file_release(node->file.pages);
    else
        node_free(node);
}

uint64_t backing_size(const struct node *node)
{
    const uint64_t paged = node->file.pages ? mm_file_bytes(node->file.pages) : node->size;

    return paged < node->size ? paged : node->size;
}

static int32_t error_of(enum mm_fault_result result)
{
    if (result == MM_FAULT_DONE || result == MM_FAULT_WAIT)
        return result == MM_FAULT_DONE ? 0 : -EINTR;
    return result == MM_FAULT_NO_MEMORY || result == MM_FAULT_TOO_FEW_FRAMES ? -ENOSPC : -EIO;
}

/* The pages that the task's last instruction holds are let go first, or a small budget would have no frame left. */
static enum mm_fault_result pin(struct node *node, uint64_t offset, unsigned access, struct mm_pin *pinned)
{
    fault_note_progress();
    return mm_file_pin(current_pager(), node->file.pages, (uint32_t)(offset / PAGE_SIZE), access, pinned);
}

int32_t backing_read(struct node *node, uint64_t offset, void *target, uint32_t bytes)
{
    struct mm_pin pinned;
    const int32_t error = error_of(pager_wait_or_kill(pin(node, offset, 0, &pinned)));

    if (error)
        return error;
    __builtin_memcpy(target, (const uint8_t *)mm_port_frame_bytes(pinned.frame) + offset % PAGE_SIZE, bytes);
    mm_unpin(&pinned, false);
    return 0;
}

int32_t backing_write(struct node *node, uint64_t offset, const void *source, uint32_t bytes)
{
    struct mm_pin pinned;
    const int32_t error = error_of(pager_wait(pin(node, offset, MM_ACCESS_WRITE, &pinned)));

    if (error)
        return error;
    __builtin_memcpy((uint8_t *)mm_port_frame_bytes(pinned.frame) + offset % PAGE_SIZE, source, bytes);
    mm_unpin(&pinned, true);
    return 0;
}

int32_t backing_resize(struct node *node, uint64_t size)
{
    fault_note_progress();
    const int32_t error = error_of(pager_wait(mm_file_resize(current_pager(), node->file.pages, size)));

    /* A kill may end the wait when the size has already changed. */
    return mm_file_bytes(node->file.pages) == size ? 0 : error;
}

/* The buffer keeps the task's faults apart from the pin on the file's page. */
int32_t backing_give(struct node *node, struct transfer *transfer, uint32_t bytes)
{
    uint8_t buffer[PAGE_SIZE];
    const int32_t error = backing_read(node, transfer->offset, buffer, bytes);
    const uint64_t size = backing_size(node); /* which may have shrunk while the read waited */

    if (transfer->offset >= size)
        return 0;
    return error ?: done_or(transfer_give(transfer, buffer, at_most(bytes, size - transfer->offset)), -EFAULT);
}

static bool writes_back(const struct node *node)
{
    return node_type(node) == S_IFBLK && node->file.pages;
}

int32_t backing_flush(struct node *node, uint32_t first, uint32_t pages)
{
    return writes_back(node) ? error_of(pager_wait(mm_file_sync(current_pager(), node->file.pages, first, pages))) : 0;
}

int32_t backing_sync(struct node *node, uint32_t first, uint32_t pages)
{
    const int32_t error = backing_flush(node, first, pages);

    if (error)
        return error;
    return writes_back(node) && mm_file_take_error(node->file.pages) ? -EIO : 0;
}
