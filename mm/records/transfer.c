#include "mm/records/transfer.h"

#include "mm/records/frame.h"

void mm_io_enqueue(struct mm_frame *frame, enum mm_transfer transfer)
{
    const struct mm_page *page = frame->page;
    struct mm_device *device = mm_page_has_slot(page) ? &mm.io.swap : page->file->config.device;

    frame->transfer = (uint8_t)transfer;
    mm_list_append(transfer == MM_IO_READ_QUEUED ? &device->reads : &device->writes, &frame->link);
    mm.io.pages++;
}

void mm_io_queue_read(struct mm_frame *frame, struct mm_page *page, struct mm_space *reader)
{
    mm_frame_attach(frame, page);
    frame->state = MM_FRAME_READING;
    frame->reader = reader;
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
    frame->flags &= (uint8_t)~MM_FRAME_REWRITE;
    if (frame->transfer == MM_IO_READ_QUEUED || frame->transfer == MM_IO_WRITE_QUEUED) {
        mm_list_remove(&frame->link);
        frame->transfer = MM_IO_NONE;
        mm.io.pages--;
    }
}
