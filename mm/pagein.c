#include "mm/pagein.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/pool.h"
#include "mm/records/wait.h"

enum mm_fault_result mm_await_read(struct mm_space *space, const struct mm_page *page)
{
    mm_io_dispatch();
    if (!page->frame)
        return MM_FAULT_READ_FAILED;
    if (page->frame->state != MM_FRAME_READING)
        return MM_FAULT_DONE;
    /* The victims' writes queue behind the read. */
    mm_wait(space, MM_WAIT_READ, page);
    mm_pool_refill_if_low(space->set);
    return MM_FAULT_WAIT;
}
