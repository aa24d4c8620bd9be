/* Frames that wait for a transfer, to or from swap or a file's device. Queue them, then call mm_io_dispatch(). */
#ifndef MM_RECORDS_TRANSFER_H
#define MM_RECORDS_TRANSFER_H

#include "mm/records/state.h"

/* Gives an isolated frame to a page that is on a disk. It will arrive on the list of `reader`. */
void mm_io_queue_read(struct mm_frame *frame, struct mm_page *page, struct mm_space *reader);

/* For a frame that has a slot or a device. The caller has cleared its dirty bit. A write that is queued will do. */
void mm_io_queue_write(struct mm_frame *frame);

/* Queues a frame that has no transfer, as it is. */
void mm_io_enqueue(struct mm_frame *frame, enum mm_transfer transfer);

/* Withdraws whatever the device does not have yet. */
void mm_io_cancel(struct mm_frame *frame);

#endif
