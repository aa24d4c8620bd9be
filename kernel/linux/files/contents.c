#include "kernel/linux/files/contents.h"

#include "kernel/linux/files/stream.h"
#include "kernel/run.h"
#include "kernel/x86/paging.h"

/* What the pager reads a file's pages from. It lasts for the whole run, as a mapping may outlive the node. */
struct source {
    const uint8_t *bytes;
    uint32_t size;
    struct link in_sources;
};

static struct list sources;

void contents_start(void)
{
}

void contents_stop(void)
{
    LIST_EACH (source, &sources, struct source, in_sources)
        files_free(source, sizeof *source);
}

static void read_page(void *context, uint32_t page, mm_frame_t frame)
{
    const struct source *source = context;
    const uint32_t offset = page * PAGE_SIZE, part = at_most(PAGE_SIZE, source->size - offset);
    uint8_t *target = mm_port_frame_bytes(frame);

    __builtin_memcpy(target, source->bytes + offset, part);
    __builtin_memset(target + part, 0, PAGE_SIZE - part);
}

static mm_frame_t page_in_place(void *context, uint32_t page)
{
    return frame_outside(((const struct source *)context)->bytes + page * PAGE_SIZE);
}

static struct mm_file *file_pages(struct node *file)
{
    struct source *source = file->file.pages ? NULL : files_alloc(sizeof *source);

    if (source) {
        *source = (struct source){.bytes = file->file.source, .size = file->file.source_bytes};
        list_append(&sources, &source->in_sources);
        file->file.pages = mm_file_create(&(struct mm_file_source){
            pages_for(source->size), source, read_page, options.files == FILES_INPLACE ? page_in_place : NULL});
    }
    return file->file.pages;
}

int32_t file_peek(struct node *file, uint64_t offset, void *target, uint32_t bytes)
{
    __builtin_memcpy(target, file->file.source + (uint32_t)offset, bytes);
    return 0;
}

static int32_t file_read(struct stream *stream, struct transfer *transfer)
{
    const struct node *file = stream->node;

    if (transfer->offset >= file->size)
        return 0;
    return done_or(transfer_give(transfer, file->file.source + (uint32_t)transfer->offset,
                                 (uint32_t)(file->size - transfer->offset)),
                   -EFAULT);
}

int32_t file_truncate(struct node *file, uint64_t size)
{
    (void)file, (void)size;
    return -EROFS;
}

static int32_t file_open(struct stream *stream)
{
    return may_write(stream->flags) ? -EROFS : 0;
}

static void file_discard(struct node *file)
{
    if (file->file.pages)
        mm_file_release(file->file.pages);
    node_free(file);
}

struct node *file_create(uint32_t permissions)
{
    static const struct node_kind kind = {
        .open = file_open, .read = file_read, .pages = file_pages, .discard = file_discard};

    return node_create(&kind, S_IFREG | permissions);
}
