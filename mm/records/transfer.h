/* Frames that wait for a transfer. Queue them here, and end with mm_io_dispatch(). */
#ifndef MM_RECORDS_TRANSFER_H
#define MM_RECORDS_TRANSFER_H

#include "mm/records/state.h"

void mm_io_enqueue(struct mm_frame *frame, enum mm_transfer transfer);

/* Gives an isolated frame to a page that is in swap. */
void mm_io_queue_read(struct mm_frame *frame, struct mm_page *page);

/* For a frame that has a slot. The caller has cleared its dirty bit. A write that is still queued will do. */
void mm_io_queue_write(struct mm_frame *frame);

void mm_io_cancel(struct mm_frame *frame);

#endif
