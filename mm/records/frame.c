#include "mm/records/frame.h"

#include "mm/records/metadata.h"
#include "mm/records/set.h"

/* Under audit, a frame without a page is filled with a value that no test mistakes for data. */
static MM_COLD void poison(const struct mm_frame *frame)
{
    void *bytes = mm_port_frame_bytes(frame->id);

    mm_finish_flushes();
    if (bytes)
        __builtin_memset(bytes, MM_POISON, MM_PAGE_SIZE);
}

/* No CPU may still reach a frame through the mappings of its last page. */
static MM_NOINLINE void before_reuse(const struct mm_frame *frame, bool was_free)
{
    const uint32_t *words = mm.config.audit && was_free ? mm_port_frame_bytes(frame->id) : NULL;

    mm_finish_flushes();
    for (size_t index = 0; words && index < MM_PAGE_SIZE / sizeof *words; index++)
        MM_ASSERT(words[index] == MM_POISON * 0x01010101U);
    if (mm.config.audit && !was_free)
        poison(frame);
}

bool mm_frames_init(void)
{
    mm.frames = mm_alloc_for_frames(mm.config.frames * sizeof *mm.frames);
    for (uint32_t number = 0; mm.frames && number < mm.config.frames; number++) {
        mm.frames[number].id.number = number;
        mm_list_append(&mm.free, &mm.frames[number].link);
        if (mm.config.audit)
            poison(&mm.frames[number]);
    }
    return mm.frames != NULL;
}

/* `change` is 1 or -1. */
static void count_resident(const struct mm_page *page, int change)
{
    MM_EACH_SHARER (entry, page)
        entry->space->resident += (uint32_t)change;
}

/* A page that has a slot is committed whether or not it has a frame. */
static void count_frame(const struct mm_page *page, int change)
{
    if (!mm_page_has_slot(page))
        *(mm_page_is_anonymous(page) ? &mm.committed : &mm.file_frames) += (uint32_t)change;
}

void mm_frame_attach(struct mm_frame *frame, struct mm_page *page)
{
    frame->page = page;
    frame->bits = frame->flags = 0;
    page->frame = frame;
    count_frame(page, 1);
    count_resident(page, 1);
    MM_COUNT(mm_page_counters(page), pgalloc);
}

static void part(struct mm_frame *frame)
{
    count_frame(frame->page, -1);
    frame->page->frame = NULL;
    frame->page = NULL;
}

void mm_frame_detach(struct mm_frame *frame)
{
    count_resident(frame->page, -1);
    part(frame);
}

void mm_frame_isolate(struct mm_frame *frame)
{
    const enum mm_frame_state state = frame->state;

    if (state == MM_FRAME_SEATED)
        mm_set_remove(frame, false);
    if (state == MM_FRAME_ARRIVED)
        mm.arrivals--;
    if (state == MM_FRAME_POOL || state == MM_FRAME_ARRIVED || state == MM_FRAME_UNWRITABLE || state == MM_FRAME_COLD)
        mm_list_remove(&frame->link);
    if (mm_frame_is_evicted(frame)) {
        frame->set->evicted--;
        count_resident(frame->page, 1);
    }
    frame->state = MM_FRAME_ISOLATED;
}

void mm_frame_seat(struct mm_frame *frame)
{
    mm.swap.none_to_reclaim &= !mm_page_has_slot(frame->page);
    mm_set_admit(frame);
}

MM_NOINLINE void mm_frame_reseat(struct mm_frame *frame)
{
    mm_frame_isolate(frame);
    mm_frame_seat(frame);
}

void mm_frame_to_laundry(struct mm_frame *frame)
{
    frame->state = MM_FRAME_LAUNDRY;
    frame->set->evicted++;
    count_resident(frame->page, -1);
}

void mm_frame_set_aside(struct mm_frame *frame, struct mm_link *list)
{
    frame->state = MM_FRAME_UNWRITABLE;
    mm_list_append(list, &frame->link);
}

void mm_frame_free(struct mm_frame *frame)
{
    if (frame->page)
        mm_frame_detach(frame);
    frame->set->held--;
    frame->set = NULL;
    frame->state = MM_FRAME_FREE;
    mm_list_append(&mm.free, &frame->link);
    mm.frames_used--;
    if (mm.config.audit)
        poison(frame);
}

static void charge(struct mm_frame *frame, struct mm_set *set)
{
    frame->set = mm_set_make_room(set) ? set : mm.common_set;
    frame->set->held++;
}

void mm_frame_recharge(struct mm_frame *frame, struct mm_set *set)
{
    if (frame->set != set) {
        frame->set->held--;
        charge(frame, set);
    }
}

struct mm_frame *mm_frame_take_free(struct mm_set *set)
{
    if (mm_list_empty(&mm.free))
        return NULL;
    struct mm_frame *frame = mm_frame_at(mm.free.next);
    mm_list_remove(&frame->link);
    frame->state = MM_FRAME_ISOLATED;
    mm.frames_used++;
    charge(frame, set);
    if (mm.checks_reuse)
        before_reuse(frame, true);
    return frame;
}

struct mm_frame *mm_frame_take_pooled(struct mm_set *set, struct mm_set *donor, struct mm_page **evicted)
{
    if (mm_list_empty(&donor->pool))
        return NULL;
    struct mm_frame *frame = mm_frame_at(donor->pool.next);
    mm_list_remove(&frame->link);
    donor->evicted--;
    donor->taken++;
    frame->state = MM_FRAME_ISOLATED;
    *evicted = frame->page;
    part(frame);
    mm_frame_recharge(frame, set);
    if (mm.checks_reuse)
        before_reuse(frame, false);
    return frame;
}
