#include "kernel/linux/files/raw.h"

#include "drivers/page.h"
#include "kernel/linux/files/backing.h"
#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

static uint8_t *blocks;
static struct disk disk;
static struct node *raw;

void raw_reserve_memory(void)
{
    blocks = boot_pages(options.raw, "raw");
    __builtin_memset(blocks, 0, options.raw * PAGE_SIZE);
}

static bool is_direct(uint32_t block)
{
    return !raw->file.pages || (mm_file_page_state(raw->file.pages, block) == MM_FILE_PAGE_SOURCE &&
                                !mm_file_is_mapped(raw->file.pages, block));
}

static int32_t await_request(bool write)
{
    const uint64_t ready = disk_book(&disk);

    while (cpu_cycles() < ready && !current->killed)
        scheduler_sleep(SLEEP_DISK, ready);
    return disk_request_fails(write) ? -EIO : 0;
}

static int32_t read_block(struct transfer *transfer, uint32_t block)
{
    if (!is_direct(block)) {
        const int32_t result = backing_give(raw, transfer, PAGE_SIZE);
        if (result < 0)
            return result;
        return result == PAGE_SIZE ? 0 : -EFAULT;
    }
    if (transfer_give(transfer, blocks + block * PAGE_SIZE, PAGE_SIZE) < PAGE_SIZE)
        return -EFAULT;
    statistics.raw_reads++;
    return 0;
}

/* The block may be mapped while the copy from the task sleeps, so where it goes is settled afterwards. */
static int32_t write_block(struct transfer *transfer, uint32_t block)
{
    uint8_t buffer[PAGE_SIZE];

    if (transfer_take(transfer, buffer, PAGE_SIZE) < PAGE_SIZE)
        return -EFAULT;
    if (!is_direct(block))
        return backing_write(raw, (uint64_t)block * PAGE_SIZE, buffer, PAGE_SIZE);
    page_copy(blocks + block * PAGE_SIZE, buffer);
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
        in_request = is_direct(block) ? in_request % MM_REQUEST_PAGES + 1 : 0;
        if (in_request == 1)
            error = await_request(write);
        if (!error)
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
    const uint32_t first = (uint32_t)(transfer->offset / PAGE_SIZE);
    const int32_t result = move_blocks(transfer, true);

    if (result > 0 && stream->flags & O_DSYNC)
        return backing_sync(raw, first, (uint32_t)result / PAGE_SIZE) ?: result;
    return result;
}

static struct mm_file *raw_pages(struct node *node)
{
    return backing_open(node, (struct mm_file_config){.writes = MM_FILE_WRITE_BACK, .device = disk.device});
}

struct node *raw_create(void)
{
    static const struct node_kind kind = {
        .read = raw_read, .write = raw_write, .pages = raw_pages, .discard = backing_discard};

    disk_start(&disk, options.latency_us);
    raw = node_create(&kind, S_IFBLK | 0666);
    if (!raw)
        return NULL;
    raw->file.source = blocks;
    raw->size = raw->file.source_bytes = options.raw * PAGE_SIZE;
    return node_hold(raw);
}

int32_t raw_sync(void)
{
    if (raw)
        backing_flush(raw, 0, options.raw);
    return 0;
}

void raw_stop(void)
{
    node_release(raw);
    disk_stop(&disk);
}
