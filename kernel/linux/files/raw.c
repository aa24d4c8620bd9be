#include "kernel/linux/files/raw.h"

#include "drivers/ramdisk.h"
#include "kernel/layout.h"
#include "kernel/linux/files/stream.h"
#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

static uint8_t *blocks;
static struct ramdisk disk;
static struct node *raw;

void raw_reserve_memory(void)
{
    blocks = boot_pages(options.raw, "raw");
    __builtin_memset(blocks, 0, options.raw * PAGE_SIZE);
}

static void await_request(void)
{
    const uint64_t ready = ramdisk_book(&disk, cpu_cycles());

    while (cpu_cycles() < ready && !current->killed)
        scheduler_sleep(SLEEP_DISK, ready);
}

static int32_t read_block(struct transfer *transfer, uint32_t block)
{
    if (transfer_give(transfer, blocks + block * PAGE_SIZE, PAGE_SIZE) < PAGE_SIZE)
        return -EFAULT;
    statistics.raw_reads++;
    return 0;
}

static int32_t write_block(struct transfer *transfer, uint32_t block)
{
    if (transfer_take(transfer, blocks + block * PAGE_SIZE, PAGE_SIZE) < PAGE_SIZE)
        return -EFAULT;
    statistics.raw_writes++;
    return 0;
}

/* Whole blocks. Those that go straight to the disk make requests as long as the swap device's. */
static int32_t move_blocks(struct transfer *transfer, bool write)
{
    const uint64_t start = transfer->offset;
    uint32_t done = 0, in_request = 0;
    int32_t error = 0;

    if (start % PAGE_SIZE || transfer->left % PAGE_SIZE)
        return -EINVAL;
    if (start >= raw->size)
        return write ? -ENOSPC : 0;
    while (!error && transfer->left && transfer->offset < raw->size) {
        const uint32_t block = (uint32_t)(transfer->offset / PAGE_SIZE);
        in_request = in_request % MM_REQUEST_PAGES + 1;
        if (in_request == 1)
            await_request();
        error = (write ? write_block : read_block)(transfer, block);
        done += error ? 0 : PAGE_SIZE;
    }
    transfer->offset = start + done;
    return done_or(done, error);
}

static int32_t raw_read(struct stream *stream, struct transfer *transfer)
{
    (void)stream;
    return move_blocks(transfer, false);
}

static int32_t raw_write(struct stream *stream, struct transfer *transfer)
{
    (void)stream;
    return move_blocks(transfer, true);
}

struct node *raw_create(void)
{
    static const struct node_kind kind = {.read = raw_read, .write = raw_write};

    disk.latency = ns_to_cycles((uint64_t)options.latency_us * NS_PER_US);
    raw = node_create(&kind, S_IFBLK | 0666);
    if (!raw)
        return NULL;
    raw->file.source = blocks;
    raw->size = raw->file.source_bytes = options.raw * PAGE_SIZE;
    return node_hold(raw);
}

int32_t raw_sync(void)
{
    return 0;
}

void raw_stop(void)
{
    node_release(raw);
}
