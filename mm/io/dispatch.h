/*
 * The transfer queues: the pager's side of the store seam, for swap and for the devices of files alike.
 *
 * Frames wait in two queues for each device. mm_io_dispatch() takes the oldest read, or else the oldest
 * write, adds the queued frames of neighbouring slots or pages, and hands that run to the device. A write
 * lets at most MM_READS_BEFORE_WRITE reads go ahead of it, and only one while a fault waits for a frame.
 *
 * Queue first and dispatch afterwards: the device may finish at once, which moves frames between states.
 */
#ifndef MM_IO_DISPATCH_H
#define MM_IO_DISPATCH_H

#include "mm/records/state.h"

enum { MM_READS_BEFORE_WRITE = 8 };

static inline bool mm_store_makes_sense(const struct mm_store *store)
{
    return store->depth && store->depth <= MM_STORE_DEPTH && store->submit;
}

void mm_device_init(struct mm_device *device, struct mm_store *store);

void mm_io_dispatch(void);

/* The device has finished with this request. */
void mm_io_recycle(struct mm_request *request);

/* Whether a write of this frame would share a request with those that are queued. */
bool mm_io_extends_write(const struct mm_frame *frame);

/* The reads that this space asked for will arrive without it. */
void mm_io_forget_reader(const struct mm_space *space);

#endif
