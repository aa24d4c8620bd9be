/*
 * Files that can be slow, written, and resized. mm_map() and mm_file_release() take them like any other.
 *
 *   a program in memory      .read                               MM_FILE_READ_ONLY
 *   a file on a disk         .device                             MM_FILE_READ_ONLY or MM_FILE_WRITE_BACK
 *   a temporary file         neither: it starts as zeros         MM_FILE_WRITE_TO_SWAP
 *   a scratch view of one    .read or .device, never changed     MM_FILE_WRITE_TO_SWAP
 *
 * Every mapping of a file, and every pin from mm_file_pin(), sees the same page.
 */
#ifndef SECONDHAND_FILE_H
#define SECONDHAND_FILE_H

#include <secondhand/thread.h>

/*
 * A disk that holds files, or NULL. It is driven like swap, through `store->submit` and mm_request_done().
 * A request's `context` is that of its file, and `first` is a page of that file. `store->slots` is not used.
 * Destroy it after its last file has closed.
 */
struct mm_device *mm_device_create(struct mm_store *store);
void mm_device_destroy(struct mm_device *device);

enum mm_file_writes {
    MM_FILE_READ_ONLY,
    MM_FILE_WRITE_BACK,    /* dirty pages go to the device: at eviction, from the daemon, and at mm_file_sync() */
    MM_FILE_WRITE_TO_SWAP, /* a page that is written becomes anonymous memory */
};

struct mm_file_config {
    uint64_t bytes; /* at most MM_MAX_FILE_PAGES pages */
    enum mm_file_writes writes;
    void *context;

    /* Where its pages come from: `device`, or `read` as in struct mm_file_source, or neither. */
    struct mm_device *device;
    void (*read)(void *context, uint32_t page, mm_frame_t frame);
    mm_frame_t (*in_place)(void *context, uint32_t page); /* with `read`, and not with MM_FILE_WRITE_BACK */

    /* Optional: the file is released and unmapped, its last write-back has ended, and the pager is done
     * with `context`. `saved` is false if a change never reached the device. It must not call the pager. */
    void (*closed)(void *context, bool saved);
};

enum { MM_MAX_FILE_PAGES = 1 << 28 };

/* NULL when metadata is short, or the configuration makes no sense. */
struct mm_file *mm_file_open(const struct mm_file_config *config);

/* For the kernel's read() and write(): as mm_pin(), for one page of a file. MM_FAULT_PAST_END beyond its end,
 * MM_FAULT_FORBIDDEN for a write to a read-only file. Reading in order reads ahead. */
enum mm_fault_result mm_file_pin(struct mm_thread *thread, struct mm_file *file, uint32_t page, unsigned access,
                                 struct mm_pin *pin);

/*
 * Grows or shrinks a file under its mappings. Pages past the new end vanish, private copies included, and
 * the tail of the last page becomes zeros. A failure changes nothing. Once it is done the device has no
 * request past the end, so free those blocks then; it must read as zeros whatever the file gains later.
 * MM_FAULT_FORBIDDEN for a read-only file, and MM_FAULT_PAST_END beyond MM_MAX_FILE_PAGES.
 */
enum mm_fault_result mm_file_resize(struct mm_thread *thread, struct mm_file *file, uint64_t bytes);
uint64_t mm_file_bytes(const struct mm_file *file);

/* Writes the dirty pages among these, and waits for them. When it is done, ask mm_file_take_error(). */
enum mm_fault_result mm_file_sync(struct mm_thread *thread, struct mm_file *file, uint32_t first, uint32_t pages);

/* Whether a write-back has failed since the last call. Its page stayed dirty, and the next sync tries it again. */
bool mm_file_take_error(struct mm_file *file);

enum mm_file_page {
    MM_FILE_PAGE_HOLE,    /* zeros, which take no room */
    MM_FILE_PAGE_SOURCE,  /* only its source has it. Unless the file writes to swap, the kernel may go there */
    MM_FILE_PAGE_CACHED,  /* a frame has it, or is being filled with it */
    MM_FILE_PAGE_SWAPPED, /* only swap has it */
};

enum mm_file_page mm_file_page_state(const struct mm_file *file, uint32_t page);

/* Whether any space maps this page of the file, touched or not. */
bool mm_file_is_mapped(const struct mm_file *file, uint32_t page);

/* Evicts these pages, writing the dirty ones, and frees their frames. Pinned and locked pages stay. */
void mm_file_evict(struct mm_file *file, uint32_t first, uint32_t pages);

#endif
