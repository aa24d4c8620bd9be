#include "mm/records/slot.h"

#include "mm/records/bits.h"
#include "mm/records/metadata.h"

enum { GROUP = MM_SLOT_GROUP, STALE_LOOKS = 64 };

static void set_capacity(void)
{
    /* The frames held back leave room for one instruction's pages, and so for every swap-in. */
    const uint32_t reserve = mm_min(MM_INSTRUCTION_PAGES, mm.config.frames / 2);

    mm.capacity = mm.config.frames - reserve + mm.swap.slots - mm.swap.retired;
}

static struct mm_link *list_for(uint32_t taken)
{
    return !taken ? &mm.swap.empty_groups : taken != UINT32_MAX ? &mm.swap.partial_groups : NULL;
}

bool mm_slots_init(void)
{
    struct mm_swap *swap = &mm.swap;

    swap->slots = swap->free = mm.config.store ? mm.config.store->slots : 0;
    set_capacity();
    if (!swap->slots)
        return true;
    swap->group_count = (swap->slots + GROUP - 1) / GROUP;
    swap->owners = mm_alloc(swap->slots * sizeof(struct mm_page *));
    swap->groups = mm_alloc(swap->group_count * sizeof *swap->groups);
    if (!swap->owners || !swap->groups)
        return false;
    swap->untouched = swap->slots / GROUP;
    if (swap->slots % GROUP) {
        struct mm_slot_group *last = &swap->groups[swap->group_count - 1];

        last->taken = UINT32_MAX << swap->slots % GROUP;
        mm_list_append(&swap->partial_groups, &last->link);
    }
    return true;
}

void mm_slots_destroy(void)
{
    mm_free(mm.swap.owners, mm.swap.slots * sizeof(struct mm_page *));
    mm_free(mm.swap.groups, mm.swap.group_count * sizeof *mm.swap.groups);
}

/* Marks a free slot as taken, or a taken one as free. */
static void flip(uint32_t slot)
{
    struct mm_slot_group *group = &mm.swap.groups[slot / GROUP];
    const struct mm_link *before = list_for(group->taken);

    group->taken ^= 1U << slot % GROUP;
    struct mm_link *after = list_for(group->taken);
    if (before == after)
        return;
    if (before)
        mm_list_remove(&group->link);
    if (after)
        mm_list_append(after, &group->link);
}

static void disown(struct mm_page *page)
{
    if (mm.config.on_slot_free)
        mm.config.on_slot_free(mm.config.store, page->slot);
    mm.swap.owners[page->slot.number] = NULL;
    page->slot.number = MM_NO_SLOT;
}

void mm_slot_release(struct mm_page *page)
{
    flip(page->slot.number);
    mm.swap.free++;
    mm.swap.refused = false;
    disown(page);
}

void mm_slot_retire(struct mm_page *page)
{
    MM_COUNT(mm_page_counters(page), slots_retired);
    disown(page);
    mm.swap.retired++;
    set_capacity();
}

/* A page that has just been read for a fault keeps its slot, since a copy-on-write may need to take its frame. */
static bool can_give_up_slot(const struct mm_frame *frame)
{
    if (frame->state == MM_FRAME_ARRIVED && frame->page->wirings)
        return false;
    return frame->page && mm_page_has_slot(frame->page) && frame->transfer == MM_IO_NONE &&
           frame->state != MM_FRAME_ISOLATED && !mm_frame_is_evicted(frame);
}

/* The frame is then the only copy, so it counts as dirty. */
static void give_up_slot(struct mm_frame *frame)
{
    mm_slot_release(frame->page);
    frame->bits |= MM_DIRTY;
    MM_COUNT(mm_page_counters(frame->page), slots_reclaimed);
}

static struct mm_frame *next_candidate(void)
{
    if (mm.swap.hint_count)
        return mm.swap.hints[--mm.swap.hint_count];
    mm.swap.reclaim_cursor = (mm.swap.reclaim_cursor + 1) % mm.config.frames;
    return &mm.frames[mm.swap.reclaim_cursor];
}

MM_NOINLINE bool mm_slot_reclaim(void)
{
    if (mm.swap.none_to_reclaim || !mm.swap.slots)
        return false;
    for (uint32_t looks = mm.swap.hint_count + mm.config.frames; looks; looks--) {
        struct mm_frame *frame = next_candidate();
        if (can_give_up_slot(frame)) {
            give_up_slot(frame);
            return true;
        }
    }
    mm.swap.none_to_reclaim = true;
    return false;
}

bool mm_slots_reclaim_room(uint32_t count)
{
    uint32_t taken = 0;

    for (uint32_t looks = STALE_LOOKS; looks && !mm.swap.none_to_reclaim; looks--) {
        struct mm_frame *frame = next_candidate();
        if (can_give_up_slot(frame) && mm_frame_test(frame, MM_DIRTY)) {
            give_up_slot(frame);
            taken++;
        }
    }
    while (taken < count && mm_slot_reclaim())
        taken++;
    return taken;
}

void mm_slot_note_resident(struct mm_frame *frame)
{
    mm.swap.none_to_reclaim = false;
    if (!mm.swap.free && mm.swap.hint_count < MM_SLOT_HINTS)
        mm.swap.hints[mm.swap.hint_count++] = frame;
}

bool mm_swap_has_room(void)
{
    return mm.swap.free && !mm.swap.refused;
}

/* The free slot at `position` in the group of a neighbour that lies in line there, or MM_NO_SLOT. */
static uint32_t beside_neighbour(const struct mm_page *page, uint32_t position)
{
    void *const *in_file = page->file ? mm_tree_place(&page->file->cache, page->index - position) : NULL;

    if (page->file && !page->file->cache.bits)
        return MM_NO_SLOT;
    for (uint32_t step = 1; step < GROUP; step++) {
        const uint32_t other = (position - step) % GROUP;
        const struct mm_page *neighbour = in_file ? in_file[other] : (page->sharers - position)[other].page;
        if (!neighbour || !mm_page_has_slot(neighbour) || neighbour->slot.number % GROUP != other)
            continue;
        if (!(mm.swap.groups[neighbour->slot.number / GROUP].taken >> position & 1))
            return neighbour->slot.number - other + position;
    }
    return MM_NO_SLOT;
}

/* This position in the next empty group; without one, any free slot. */
static uint32_t anywhere(uint32_t position)
{
    if (mm.swap.untouched) {
        const uint32_t first = mm.swap.slots / GROUP - mm.swap.untouched--;

        mm_list_append(&mm.swap.empty_groups, &mm.swap.groups[first].link);
        return first * GROUP + position;
    }
    const bool empty = !mm_list_empty(&mm.swap.empty_groups);
    const struct mm_slot_group *group =
        MM_CONTAINER(empty ? mm.swap.empty_groups.next : mm.swap.partial_groups.next, struct mm_slot_group, link);

    return (uint32_t)(group - mm.swap.groups) * GROUP + (empty ? position : (uint32_t)__builtin_ctz(~group->taken));
}

static MM_NOINLINE bool assign_new(struct mm_page *page)
{
    if (!mm.swap.free && !mm_slot_reclaim())
        return false;

    const uint32_t position = (page->file ? page->index : (uint32_t)(page->sharers->word >> MM_PAGE_SHIFT)) % GROUP;
    uint32_t slot = mm.swap.free > 1 ? beside_neighbour(page, position) : MM_NO_SLOT;
    if (slot == MM_NO_SLOT)
        slot = anywhere(position);
    flip(slot);
    mm.swap.free--;
    mm.swap.owners[slot] = page;
    page->slot.number = slot;
    return true;
}

bool mm_slot_assign(struct mm_page *page)
{
    return mm_page_has_slot(page) || assign_new(page);
}
