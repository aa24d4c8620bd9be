/*
 * The store: a swap device, which reads and writes runs of page-sized slots.
 *
 * The pager queues and merges transfers itself, reads before writes, and never has more than
 * `depth` requests with the store. Two requests never overlap, so they may finish in any order.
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
};

struct mm_store {
    uint32_t slots;
    uint32_t depth; /* 1 to MM_STORE_DEPTH */
    /* Starts a transfer. The store calls mm_request_done() once for it, before returning or later. */
    void (*submit)(struct mm_store *store, struct mm_request *request);
};

void mm_request_done(struct mm_request *request, bool succeeded);

#endif
