#include "mm/records/transfer.h"

#include "mm/records/frame.h"

void mm_io_enqueue(struct mm_frame *frame, enum mm_transfer transfer)
{
    frame->transfer = (uint8_t)transfer;
    mm_list_append(transfer == MM_IO_READ_QUEUED ? &mm.io.reads : &mm.io.writes, &frame->link);
    mm.io.pages++;
}

void mm_io_queue_read(struct mm_frame *frame, struct mm_page *page)
{
    mm_frame_attach(frame, page);
    frame->state = MM_FRAME_READING;
    mm_io_enqueue(frame, MM_IO_READ_QUEUED);
}

void mm_io_queue_write(struct mm_frame *frame)
{
    if (frame->transfer == MM_IO_NONE)
        mm_io_enqueue(frame, MM_IO_WRITE_QUEUED);
    else if (frame->transfer == MM_IO_WITH_STORE)
        frame->flags |= MM_FRAME_REWRITE;
}

void mm_io_cancel(struct mm_frame *frame)
{
    if (frame->transfer == MM_IO_READ_QUEUED || frame->transfer == MM_IO_WRITE_QUEUED) {
        mm_list_remove(&frame->link);
        frame->transfer = MM_IO_NONE;
        mm.io.pages--;
    }
}
