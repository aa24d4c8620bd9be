/*
 * A store that keeps its pages in RAM, compressed.
 *
 *     config.store = mm_compressed_create(slots, most_bytes);
 *     config.on_slot_free = mm_compressed_free_slot;
 *
 * It takes RAM from mm_port_alloc() as it fills, 4,096 bytes at a time, and gives it back as it empties. When it has
 * `most_bytes`, or the port has no more, it refuses writes. It finishes each request before `submit` returns.
 * Its calls need the same exclusion as the pager's.
 */
#ifndef SECONDHAND_COMPRESSED_H
#define SECONDHAND_COMPRESSED_H

#include <secondhand/store.h>

struct mm_compressed_usage {
    size_t bytes, peak_bytes;   /* of RAM, as `most_bytes` counts them: its waste included, its tables not */
    uint32_t pages, peak_pages; /* that it holds, and the most that it held while it took `peak_bytes` */
};

/* Its tables take 8 KiB and up to 29 bytes a slot on a 32-bit machine. NULL when there is no memory for them. */
struct mm_store *mm_compressed_create(uint32_t slots, size_t most_bytes);
void mm_compressed_destroy(struct mm_store *store);

void mm_compressed_free_slot(struct mm_store *store, mm_slot_t slot);
struct mm_compressed_usage mm_compressed_usage(const struct mm_store *store);

/*
 * One page at a time, for use without the pager. A page is aligned to 4 bytes, and a slot is below `slots`.
 * A write is false when there is no room, and leaves the slot empty. A read is false when the slot is empty or its
 * bytes were damaged, and may then leave anything in the page.
 */
bool mm_compressed_write(struct mm_store *store, mm_slot_t slot, const void *page);
bool mm_compressed_read(struct mm_store *store, mm_slot_t slot, void *page);

#endif
