#include "kernel/linux/files/contents.h"

#include "kernel/linux/files/backing.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/signal/signal.h"
#include "kernel/run.h"
#include "kernel/x86/paging.h"

/* write() leaves this part of frames and swap, up to so many pages, for tasks to say that the disk is full. */
enum { SPARE_SHARE = 16, LEAST_SPARE_PAGES = 8, MOST_SPARE_PAGES = 256 };

_Static_assert(MAX_FILE_BYTES == (uint64_t)MM_MAX_FILE_PAGES * PAGE_SIZE, "the pager's limit");

static struct disk image_disk;

void contents_start(void)
{
    if (options.file_latency_us)
        disk_start(&image_disk, options.file_latency_us);
}

void contents_stop(void)
{
    disk_stop(&image_disk);
}

static mm_frame_t page_in_place(void *context, uint32_t page)
{
    static uint8_t zeros[PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));
    const struct node *file = context;

    return frame_outside(page < pages_for(file->file.source_bytes) ? file->file.source + page * PAGE_SIZE : zeros);
}

static struct mm_file *file_pages(struct node *file)
{
    struct mm_file_config config = {.writes = MM_FILE_WRITE_TO_SWAP};

    if (file->file.source_bytes) {
        config.device = image_disk.device;
        config.read = image_disk.device ? NULL : source_read_page;
        config.in_place = file->file.in_place && config.read ? page_in_place : NULL;
    }
    return backing_open(file, config);
}

/* Whether these bytes can be had with no frame: from the image, or as zeros. */
static bool is_direct(const struct node *file, uint64_t offset)
{
    const enum mm_file_page state =
        file->file.pages ? mm_file_page_state(file->file.pages, (uint32_t)(offset / PAGE_SIZE)) : MM_FILE_PAGE_SOURCE;

    if (state == MM_FILE_PAGE_HOLE || (state == MM_FILE_PAGE_SOURCE && offset >= file->file.source_bytes))
        return true;
    return !image_disk.device && (state == MM_FILE_PAGE_SOURCE || !file->file.altered);
}

int32_t file_peek(struct node *file, uint64_t offset, void *target, uint32_t bytes)
{
    for (uint32_t done = 0, part = 0; done < bytes; done += part) {
        part = part_in_page(offset + done, bytes - done);
        if (!file->file.altered || is_direct(file, offset + done))
            source_read(file, offset + done, (uint8_t *)target + done, part);
        else if (!file_pages(file) || backing_read(file, offset + done, (uint8_t *)target + done, part))
            return -EIO;
    }
    return 0;
}

/* Within one page. Returns how many bytes went, or an error. */
static int32_t give_part(struct node *file, struct transfer *transfer, uint32_t part)
{
    const uint64_t offset = transfer->offset;

    if (!is_direct(file, offset))
        return file_pages(file) ? backing_give(file, transfer, part) : -ENOMEM;
    const bool stored = offset < file->file.source_bytes;
    return done_or(transfer_give(transfer, stored ? file->file.source + (uint32_t)offset : NULL,
                                 stored ? at_most(part, file->file.source_bytes - offset) : part),
                   -EFAULT);
}

static int32_t file_read(struct stream *stream, struct transfer *transfer)
{
    struct node *file = stream->node;
    uint32_t done = 0;
    int32_t result = 0;

    while (result >= 0 && transfer->left && transfer->offset < backing_size(file)) {
        result =
            give_part(file, transfer,
                      part_in_page(transfer->offset, at_most(transfer->left, backing_size(file) - transfer->offset)));
        done += result > 0 ? (uint32_t)result : 0;
    }
    return done_or(done, result);
}

static bool has_room_for(const struct node *file, uint64_t offset)
{
    const struct mm_usage usage = mm_usage();
    const uint32_t spare = at_most(MOST_SPARE_PAGES, usage.capacity / SPARE_SHARE + LEAST_SPARE_PAGES);

    if (usage.committed + spare < usage.capacity)
        return true;
    if (offset / PAGE_SIZE * PAGE_SIZE >= file->size)
        return false;
    const enum mm_file_page state = mm_file_page_state(file->file.pages, (uint32_t)(offset / PAGE_SIZE));
    return state == MM_FILE_PAGE_CACHED || state == MM_FILE_PAGE_SWAPPED;
}

/* Within one page. Readers go by the node's size, so they see no new bytes before these are there. */
static int32_t store(struct node *file, uint64_t offset, const uint8_t *bytes, uint32_t count)
{
    const bool grows = offset + count > file->size;

    if (!file_pages(file) || !has_room_for(file, offset))
        return -ENOSPC;
    file->file.altered = true;
    const int32_t error =
        (grows ? backing_resize(file, offset + count) : 0) ?: backing_write(file, offset, bytes, count);
    if (grows && error)
        backing_resize(file, file->size);
    else if (grows)
        file->size = offset + count;
    return error;
}

static int32_t too_large(void)
{
    signal_raise(SIGXFSZ, "it made a file larger than RLIMIT_FSIZE allows");
    return -EFBIG;
}

/* The buffer keeps the task's faults apart from the pin on the file's page. */
static int32_t write_locked(struct node *file, struct transfer *transfer, uint64_t largest)
{
    const uint64_t start = transfer->offset, limit = limit_of(RLIMIT_FSIZE);
    uint8_t buffer[PAGE_SIZE];
    uint32_t done = 0;
    int32_t error = 0;

    if (start >= limit || start >= largest)
        return start >= limit ? too_large() : -EFBIG;
    transfer->left = at_most(at_most(transfer->left, limit - start), largest - start);
    while (!error && transfer->left) {
        const uint32_t part = transfer_take(transfer, buffer, part_in_page(start + done, transfer->left));
        error = part ? store(file, start + done, buffer, part) : -EFAULT;
        done += error ? 0 : part;
    }
    transfer->offset = start + done;
    if (done)
        node_note_write(file);
    return done_or(done, error);
}

static int32_t file_write(struct stream *stream, struct transfer *transfer)
{
    struct node *file = stream->node;

    if (!sleep_lock_take(&file->writing))
        return -EINTR;
    if (stream->flags & O_APPEND)
        transfer->offset = file->size;
    const int32_t result = write_locked(file, transfer, stream->flags & O_LARGEFILE ? MAX_FILE_BYTES : INT32_MAX);
    sleep_lock_give(&file->writing);
    return result;
}

static int32_t truncate_locked(struct node *file, uint64_t size)
{
    if (size > file->size && size > limit_of(RLIMIT_FSIZE))
        return too_large();
    if (size > MAX_FILE_BYTES)
        return -EFBIG;
    if (size == file->size)
        return 0;
    if (file->file.pages || (size && file->file.source_bytes)) {
        const int32_t error = file_pages(file) ? backing_resize(file, size) : -ENOSPC;
        if (error)
            return error;
    }
    file->size = size;
    file->file.source_bytes = at_most(file->file.source_bytes, size);
    file->file.altered = true;
    return 0;
}

int32_t file_truncate(struct node *file, uint64_t size)
{
    if (!sleep_lock_take(&file->writing))
        return -EINTR;
    const int32_t error = truncate_locked(file, size);
    sleep_lock_give(&file->writing);
    if (!error)
        node_note_write(file);
    return error;
}

/* A write of no bytes takes a page for a hole, and changes nothing that a mapping may store there meanwhile. */
static int32_t fill_holes(struct node *file, uint64_t offset, uint64_t end)
{
    int32_t error = file_pages(file) ? 0 : -ENOSPC;

    for (; !error && offset < end; offset += part_in_page(offset, PAGE_SIZE))
        if (mm_file_page_state(file->file.pages, (uint32_t)(offset / PAGE_SIZE)) == MM_FILE_PAGE_HOLE)
            error = store(file, offset, (const uint8_t *)"", 0);
    return error;
}

int32_t file_allocate(struct node *file, uint64_t offset, uint64_t end)
{
    if (!sleep_lock_take(&file->writing))
        return -EINTR;
    const uint64_t size = file->size;
    const int32_t error = (end > size ? truncate_locked(file, end) : 0) ?: fill_holes(file, offset, end);
    if (error)
        truncate_locked(file, size);
    else
        node_note_write(file);
    sleep_lock_give(&file->writing);
    return error;
}

static int32_t file_open(struct stream *stream)
{
    struct node *file = stream->node;

    file->file.writers += may_write(stream->flags);
    if (may_write(stream->flags) && file->file.runners)
        return -ETXTBSY;
    return file->size > INT32_MAX && !(stream->flags & O_LARGEFILE) ? -EOVERFLOW : 0;
}

static void file_close(struct stream *stream)
{
    stream->node->file.writers -= may_write(stream->flags);
}

static uint32_t file_unread(const struct stream *stream)
{
    return (uint32_t)(stream->node->size - stream->offset);
}

struct node *file_create(uint32_t permissions)
{
    static const struct node_kind kind = {.open = file_open,
                                          .close = file_close,
                                          .read = file_read,
                                          .write = file_write,
                                          .unread = file_unread,
                                          .pages = file_pages,
                                          .discard = backing_discard};

    return node_create(&kind, S_IFREG | permissions);
}
