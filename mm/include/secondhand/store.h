/*
 * The store: a swap device, which reads and writes runs of page-sized slots.
 *
 * The pager queues and merges transfers itself, and never has more than `depth` requests with the
 * store. Reads go first, but cannot starve writes. Two requests never overlap,
 * so they may finish in any order.
 */
#ifndef SECONDHAND_STORE_H
#define SECONDHAND_STORE_H

#include <secondhand/types.h>

enum { MM_REQUEST_PAGES = 32, MM_STORE_DEPTH = 8 };

/* frames[i] goes to, or comes from, slot `first + i`. */
struct mm_request {
    bool write;
    mm_slot_t first;
    uint32_t count;
    mm_frame_t frames[MM_REQUEST_PAGES];
    void *context; /* of the file, for a device of <secondhand/file.h>; NULL for swap */
};

struct mm_store {
    uint32_t slots;
    uint32_t depth; /* 1 to MM_STORE_DEPTH */
    /* Starts a transfer. The store calls mm_request_done() once for it, before returning or later. */
    void (*submit)(struct mm_store *store, struct mm_request *request);
};

void mm_request_done(struct mm_request *request, bool succeeded);

/*
 * In place of mm_request_done(), for a swap store whose room depends on the data: it has written the first
 * `written` pages and has no room for the next. Their frames keep the other pages, and no slot is retired.
 * Such a store learns of free slots through `on_slot_free` in struct mm_config.
 */
void mm_request_refused(struct mm_request *request, uint32_t written);

#endif
