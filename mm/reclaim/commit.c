#include "mm/reclaim/commit.h"

#include "mm/io/dispatch.h"
#include "mm/reclaim/evict.h"
#include "mm/records/bits.h"
#include "mm/records/wait.h"

/* Dead pages do not count: their room comes free by itself, so exhaustion never waits for a disk. */
static bool is_full(void)
{
    return mm.committed - mm.dead_committed >= mm.capacity;
}

/* A page that was only ever read is still all zeros, so it needs no place at all. */
static bool drop_zero_page(void)
{
    for (uint32_t tried = 0; tried < mm.config.frames; tried++) {
        struct mm_frame *frame = &mm.frames[mm.zero_cursor];
        mm.zero_cursor = (mm.zero_cursor + 1) % mm.config.frames;
        if (frame->page && mm_page_is_anonymous(frame->page) && !mm_page_has_slot(frame->page) &&
            !mm_frame_test(frame, MM_DIRTY) && mm_evict_chosen(frame, true))
            return true;
    }
    return false;
}

static MM_COLD enum mm_fault_result make_room(struct mm_thread *thread)
{
    if (!mm_may_evict()) {
        mm_wake_daemon();
        return mm_wait_for_frame(thread, false);
    }
    while (is_full() && drop_zero_page())
        mm_io_dispatch(); /* another CPU may have written the page at the last moment */
    return is_full() ? mm_short_of(thread, MM_SHORT_OF_SWAP) : MM_FAULT_DONE;
}

enum mm_fault_result mm_commit(struct mm_thread *thread)
{
    return is_full() ? make_room(thread) : MM_FAULT_DONE;
}
