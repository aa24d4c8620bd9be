#include "mm/reclaim/commit.h"

#include "mm/reclaim/evict.h"
#include "mm/records/bits.h"
#include "mm/records/wait.h"

/* A page that was only ever read is still all zeros, so it needs no place at all. */
static MM_COLD bool drop_zero_page(void)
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

bool mm_commit(struct mm_space *space, enum mm_fault_result *result)
{
    while (mm.committed >= mm.capacity) {
        if (drop_zero_page())
            continue;
        *result = mm.io.pages ? mm_wait(space, MM_WAIT_FRAME, NULL) : MM_FAULT_NO_MEMORY;
        return false;
    }
    return true;
}
