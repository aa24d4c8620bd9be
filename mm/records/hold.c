#include "mm/records/hold.h"

#include "mm/records/page.h"

static uint32_t place_of(const struct mm_thread *thread, const struct mm_page *page)
{
    uint32_t place = 0;

    while (place < thread->hold_count && thread->holds[place] != page)
        place++;
    return place;
}

MM_NOINLINE void mm_hold(struct mm_thread *thread, struct mm_page *page)
{
    if (place_of(thread, page) < thread->hold_count)
        return;
    /* No instruction needs this many, so the caller's "again" was wrong. */
    if (thread->hold_count == MM_MAX_HOLDS)
        mm_holds_release(thread);
    if (!thread->hold_count)
        mm_list_append(&mm.holders, &thread->in_holders);
    thread->holds[thread->hold_count++] = page;
    page->wirings++;
}

MM_NOINLINE void mm_hold_release(struct mm_thread *thread, struct mm_page *page)
{
    const uint32_t place = place_of(thread, page);

    if (place == thread->hold_count)
        return;
    thread->holds[place] = thread->holds[--thread->hold_count];
    if (!thread->hold_count)
        mm_list_remove(&thread->in_holders);
    mm_page_unwire(page);
}

MM_NOINLINE void mm_holds_release(struct mm_thread *thread)
{
    while (thread->hold_count)
        mm_hold_release(thread, thread->holds[thread->hold_count - 1]);
}

uint32_t mm_lock_limit(void)
{
    const uint32_t frames = mm.config.frames;

    return mm_min(frames / 2, frames - mm_min(frames, MM_INSTRUCTION_PAGES));
}
