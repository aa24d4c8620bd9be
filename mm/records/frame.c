#include "mm/records/frame.h"

#include "mm/records/metadata.h"
#include "mm/records/set.h"

/* Under audit, a frame without a page is filled with a value that no test mistakes for data. */
static MM_COLD void poison(const struct mm_frame *frame)
{
    void *bytes = mm_port_frame_bytes(frame->id);

    if (bytes)
        __builtin_memset(bytes, MM_POISON, MM_PAGE_SIZE);
}

static MM_COLD void check_poison(const struct mm_frame *frame)
{
    const uint32_t *words = mm_port_frame_bytes(frame->id);

    for (size_t index = 0; words && index < MM_PAGE_SIZE / sizeof *words; index++)
        MM_ASSERT(words[index] == MM_POISON * 0x01010101U);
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

static bool counts_only_by_its_frame(const struct mm_page *page)
{
    return !mm_page_has_slot(page) && mm_page_is_anonymous(page);
}

void mm_frame_attach(struct mm_frame *frame, struct mm_page *page)
{
    frame->page = page;
    frame->bits = frame->flags = 0;
    page->frame = frame;
    mm.committed += counts_only_by_its_frame(page);
    MM_COUNT(mm_page_counters(page), pgalloc);
}

void mm_frame_detach(struct mm_frame *frame)
{
    mm.committed -= counts_only_by_its_frame(frame->page);
    frame->page->frame = NULL;
    frame->page = NULL;
}

void mm_frame_isolate(struct mm_frame *frame)
{
    switch ((enum mm_frame_state)frame->state) {
    case MM_FRAME_SEATED:
        mm_set_remove(frame, false);
        break;
    case MM_FRAME_POOL:
        mm_list_remove(&frame->link);
        frame->set->evicted--;
        break;
    case MM_FRAME_LAUNDRY:
        frame->set->evicted--;
        break;
    case MM_FRAME_ARRIVED:
    case MM_FRAME_UNWRITABLE:
    case MM_FRAME_COLD:
        mm_list_remove(&frame->link);
        break;
    default:
        break;
    }
    frame->state = MM_FRAME_ISOLATED;
}

void mm_frame_seat(struct mm_frame *frame)
{
    mm.swap.none_to_reclaim &= !mm_page_has_slot(frame->page);
    mm_set_admit(frame);
}

void mm_frame_free(struct mm_frame *frame)
{
    if (frame->page)
        mm_frame_detach(frame);
    frame->set->held--;
    frame->set = NULL;
    frame->state = MM_FRAME_FREE;
    mm_list_append(&mm.free, &frame->link);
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
    charge(frame, set);
    if (mm.config.audit)
        check_poison(frame);
    return frame;
}

struct mm_frame *mm_frame_take_pooled(struct mm_set *set, struct mm_set *donor)
{
    if (mm_list_empty(&donor->pool))
        return NULL;
    struct mm_frame *frame = mm_frame_at(donor->pool.next);
    mm_list_remove(&frame->link);
    donor->evicted--;
    frame->state = MM_FRAME_ISOLATED;
    mm_frame_detach(frame);
    mm_frame_recharge(frame, set);
    if (mm.config.audit)
        poison(frame);
    return frame;
}

void mm_frames_leave_set(struct mm_set *set)
{
    for (struct mm_frame *frame = mm.frames; set->held; frame++) {
        if (frame->set != set)
            continue;
        const enum mm_frame_state state = frame->state;
        const bool listed = state == MM_FRAME_SEATED || state == MM_FRAME_COLD || mm_frame_is_evicted(frame);
        if (listed)
            mm_frame_isolate(frame);
        mm_frame_recharge(frame, mm.common_set);
        if (listed)
            mm_frame_seat(frame);
    }
}
