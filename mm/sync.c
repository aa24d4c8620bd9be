/* Syncing a file: queue all of its dirty pages, so that they cluster, and then wait for each in turn. */
#include "mm/call.h"
#include "mm/io/dispatch.h"
#include "mm/reclaim/clean.h"
#include "mm/records/file.h"
#include "mm/records/wait.h"

/* The write that was with the device when the sync began, and the one with the newer bytes. */
enum { MOST_WRITES_AWAITED = 2 };

static bool is_being_written(const struct mm_page *page)
{
    return page->flags & MM_PAGE_ON_DEVICE && page->frame && page->frame->transfer != MM_IO_NONE &&
           page->frame->state != MM_FRAME_READING;
}

/* A page that a task keeps changing may never be idle, so each is waited for only so many times. */
static enum mm_fault_result await_writes(struct mm_thread *thread)
{
    struct mm_call *call = &thread->call;

    MM_EACH_FILE_PAGE (page, call->file, call->index, call->end) {
        if (page->index != call->index)
            call->progress = 0;
        call->index = page->index;
        if (is_being_written(page) && call->progress++ < MOST_WRITES_AWAITED)
            return mm_wait_for_transfer(thread, page);
    }
    return MM_FAULT_DONE;
}

enum mm_fault_result mm_file_sync(struct mm_thread *thread, struct mm_file *file, uint32_t first, uint32_t pages)
{
    const uint32_t end = first + mm_min(pages, UINT32_MAX - first);

    if (file->config.writes != MM_FILE_WRITE_BACK)
        return MM_FAULT_DONE;
    MM_EACH_FILE_PAGE (page, file, first, end)
        if (page->frame && !(page->flags & MM_PAGE_DEAD))
            mm_clean(page->frame);
    mm_io_dispatch();
    thread->access = 0;
    thread->call = (struct mm_call){.file = file, .index = first, .end = end};
    return mm_call(thread, await_writes);
}

bool mm_file_take_error(struct mm_file *file)
{
    const bool failed = file->write_failed;

    file->write_failed = false;
    return failed;
}
