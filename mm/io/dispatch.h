/*
 * Transfers: the pager's side of the store seam.
 *
 * Frames wait in two queues. mm_io_dispatch() takes the oldest read, or else the oldest write, adds
 * the queued frames of neighbouring slots, and hands that run to the store. Queue first and dispatch
 * afterwards: the store may finish at once, which moves frames between states.
 */
#ifndef MM_IO_DISPATCH_H
#define MM_IO_DISPATCH_H

#include "mm/records/state.h"

void mm_io_init(void);

/* Whether a write of this frame would share a request with those that are queued. */
bool mm_io_extends_write(const struct mm_frame *frame);

void mm_io_dispatch(void);

#endif
