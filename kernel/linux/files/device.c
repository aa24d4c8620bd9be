/* What can be opened, pipes aside: files, the root, the console, /dev/null, /dev/zero and /dev/raw. */
#include "drivers/ramdisk.h"
#include "kernel/linux/files/descriptor.h"
#include "kernel/linux/process/process.h"
#include "kernel/log.h"
#include "kernel/run.h"
#include "kernel/statistics.h"

enum { RECORD_BYTES = 512, RAW_REQUEST_BYTES = MM_REQUEST_PAGES * RAMDISK_BLOCK_BYTES };

static struct ramdisk raw;

static uint32_t at_most(uint32_t bytes, uint64_t limit)
{
    return bytes < limit ? bytes : (uint32_t)limit;
}

/* The part of a transfer that lies within the stream. */
static uint32_t within(const struct stream *stream, struct transfer transfer)
{
    return transfer.offset < stream->size ? at_most(transfer.bytes, stream->size - transfer.offset) : 0;
}

static int32_t file_read(struct stream *stream, struct transfer transfer)
{
    return fill_user(transfer.buffer, stream->file->bytes + (uint32_t)transfer.offset, within(stream, transfer));
}

static int32_t directory_read(struct stream *stream, struct transfer transfer)
{
    (void)stream, (void)transfer;
    return -EISDIR;
}

static int32_t console_write(struct stream *stream, struct transfer transfer)
{
    uint8_t text[RECORD_BYTES];
    uint32_t done = 0;

    while (done < transfer.bytes) {
        uint32_t part = at_most(transfer.bytes - done, sizeof text);
        /* If the record's bytes run into a bad page, those before it are still written. */
        if (!copy_from_user(text, transfer.buffer + done, part)) {
            const uint32_t before = PAGE_SIZE - (transfer.buffer + done) % PAGE_SIZE;
            if (before >= part || !copy_from_user(text, transfer.buffer + done, part = before))
                break;
        }
        log_begin("out");
        log_number("task", current->group->id);
        log_number("fd", stream->console);
        log_bytes("text", text, part);
        log_end();
        done += part;
    }
    return done ? (int32_t)done : -EFAULT;
}

static int32_t null_read(struct stream *stream, struct transfer transfer)
{
    (void)stream, (void)transfer;
    return 0;
}

static int32_t null_write(struct stream *stream, struct transfer transfer)
{
    (void)stream;
    return (int32_t)transfer.bytes;
}

static int32_t zero_read(struct stream *stream, struct transfer transfer)
{
    (void)stream;
    return fill_user(transfer.buffer, NULL, transfer.bytes);
}

/* Whole blocks, straight between the disk and the task, in requests as long as the swap device's. */
static int32_t raw_transfer(const struct stream *stream, struct transfer transfer, bool write)
{
    const uint32_t bytes = within(stream, transfer);
    uint32_t done = 0;

    if (transfer.offset % RAMDISK_BLOCK_BYTES || transfer.bytes % RAMDISK_BLOCK_BYTES)
        return -EINVAL;
    if (!bytes)
        return write ? -ENOSPC : 0;
    for (; done < bytes; done += RAMDISK_BLOCK_BYTES) {
        uint8_t *block = raw.bytes + (uint32_t)transfer.offset + done;
        const uint64_t ready = done % RAW_REQUEST_BYTES ? 0 : ramdisk_book(&raw, cpu_cycles());
        while (cpu_cycles() < ready && !current->killed)
            scheduler_sleep(SLEEP_DISK, ready);
        if (write ? !copy_from_user(block, transfer.buffer + done, RAMDISK_BLOCK_BYTES)
                  : !copy_to_user(transfer.buffer + done, block, RAMDISK_BLOCK_BYTES))
            break;
        ++*(write ? &statistics.raw_writes : &statistics.raw_reads);
    }
    return done ? (int32_t)done : -EFAULT;
}

static int32_t raw_read(struct stream *stream, struct transfer transfer)
{
    return raw_transfer(stream, transfer, false);
}

static int32_t raw_write(struct stream *stream, struct transfer transfer)
{
    return raw_transfer(stream, transfer, true);
}

const struct stream_kind file_kind = {.mode = MODE_FILE, .read = file_read};
const struct stream_kind directory_kind = {.mode = MODE_DIRECTORY, .read = directory_read};
const struct stream_kind console_kind = {.mode = MODE_PIPE, .write = console_write};
const struct stream_kind null_kind = {.mode = MODE_CHARACTERS, .read = null_read, .write = null_write};
const struct stream_kind zero_kind = {.mode = MODE_CHARACTERS, .read = zero_read, .write = null_write};
static const struct stream_kind raw_kind = {.mode = MODE_BLOCKS, .read = raw_read, .write = raw_write};

void raw_disk_init(void)
{
    raw = (struct ramdisk){
        .bytes = boot_pages(options.raw, "raw"),
        .blocks = options.raw,
        .latency = ns_to_cycles((uint64_t)options.latency_us * NS_PER_US),
    };
    __builtin_memset(raw.bytes, 0, raw.blocks * RAMDISK_BLOCK_BYTES);
}

bool stream_at(const char *path, struct stream *model)
{
    const char *name = image_plain_name(path);
    const struct file *file = text_equal(name, "proc/self/exe") ? current_process()->files.program : file_find(name);

    if (file)
        *model = (struct stream){.kind = &file_kind, .size = file->size, .file = file};
    else if (*path && !*name)
        *model = (struct stream){.kind = &directory_kind};
    else if (text_equal(name, "dev/null"))
        *model = (struct stream){.kind = &null_kind};
    else if (text_equal(name, "dev/zero"))
        *model = (struct stream){.kind = &zero_kind};
    else if (text_equal(name, "dev/raw") && raw.blocks)
        *model = (struct stream){.kind = &raw_kind, .size = (uint64_t)raw.blocks * RAMDISK_BLOCK_BYTES};
    else
        return false;
    return true;
}
