/* What regular files and /dev/raw have in common: a source of bytes, a file of the pager over it, and a slow disk. */
#ifndef KERNEL_LINUX_FILES_BACKING_H
#define KERNEL_LINUX_FILES_BACKING_H

#include <secondhand/file.h>

#include "kernel/layout.h"
#include "kernel/linux/files/stream.h"
#include "kernel/timer.h"

static inline uint32_t part_in_page(uint64_t offset, uint32_t bytes)
{
    return at_most(bytes, PAGE_SIZE - offset % PAGE_SIZE);
}

/* ---- The source. It reads as zeros beyond its end. ---- */

void source_read(const struct node *node, uint64_t offset, void *target, uint32_t bytes);
void source_read_page(void *node, uint32_t page, mm_frame_t frame);

/* ---- A disk of the pager that holds sources, and serves one request at a time ---- */

struct disk {
    struct mm_store store;
    struct mm_device *device;
    uint64_t latency, busy_until; /* cycles */
    struct timer timer;
    struct mm_request *pending;
};

/* Ends the run if memory is short. */
void disk_start(struct disk *disk, uint32_t latency_us);

/* Serves what is left at once, and closes the device if it was started. Its nodes must have been released. */
void disk_stop(struct disk *disk);

/* Queues a request behind the others, and returns when it will be done. */
uint64_t disk_book(struct disk *disk);

/* Counts a request of any disk, and returns whether it is the one that fail_file_read or fail_file_write names. */
bool disk_request_fails(bool write);

/* ---- The pager's file ---- */

/* The node's file, which is opened as `config` says if there is none yet. NULL when memory is short. */
struct mm_file *backing_open(struct node *node, struct mm_file_config config);

/* The node lasts for as long as a mapping of it does. */
void backing_discard(struct node *node);

/* How far the node can be read. The pager cuts a file at once, and the truncation may then still wait for the disk. */
uint64_t backing_size(const struct node *node);

/* These need the file to be open, may sleep, and return 0 or an error. The bytes lie within one page. */
int32_t backing_read(struct node *node, uint64_t offset, void *target, uint32_t bytes);
int32_t backing_write(struct node *node, uint64_t offset, const void *source, uint32_t bytes);
int32_t backing_resize(struct node *node, uint64_t size);

/* backing_read() for the task. Returns how many bytes went, or an error. */
int32_t backing_give(struct node *node, struct transfer *transfer, uint32_t bytes);

/* Waits until the disk has these pages. Swap is no such disk, so only /dev/raw has anything to do. */
int32_t backing_flush(struct node *node, uint32_t first, uint32_t pages);

/* The same, but it gives -EIO, once, if any write-back has failed since it was last called. */
int32_t backing_sync(struct node *node, uint32_t first, uint32_t pages);

#endif
