#include "mm/records/slot.h"

#include "mm/records/metadata.h"

enum { GROUP = 32 };

static void set_capacity(void)
{
    /* The frames held back leave room for one instruction's pages, and so for every swap-in. */
    const uint32_t reserve = mm_min(MM_INSTRUCTION_PAGES, mm.config.frames / 2);

    mm.capacity = mm.config.frames - reserve + mm.swap.slots - mm.swap.retired;
}

bool mm_slots_init(void)
{
    struct mm_swap *swap = &mm.swap;

    swap->slots = swap->free = mm.config.store ? mm.config.store->slots : 0;
    set_capacity();
    if (!swap->slots)
        return true;
    swap->words = (swap->slots + GROUP - 1) / GROUP;
    swap->empty_words = swap->slots / GROUP;
    swap->owners = mm_alloc(swap->slots * sizeof(struct mm_page *));
    swap->taken = mm_alloc(swap->words * sizeof *swap->taken);
    if (!swap->owners || !swap->taken)
        return false;
    if (swap->slots % GROUP)
        swap->taken[swap->words - 1] = UINT32_MAX << swap->slots % GROUP;
    return true;
}

void mm_slots_destroy(void)
{
    mm_free(mm.swap.owners, mm.swap.slots * sizeof(struct mm_page *));
    mm_free(mm.swap.taken, mm.swap.words * sizeof *mm.swap.taken);
}

static void disown(struct mm_page *page)
{
    mm.swap.owners[page->slot.number] = NULL;
    page->slot.number = MM_NO_SLOT;
}

void mm_slot_release(struct mm_page *page)
{
    uint32_t *word = &mm.swap.taken[page->slot.number / GROUP];

    *word &= ~(1U << page->slot.number % GROUP);
    mm.swap.empty_words += *word == 0;
    mm.swap.free++;
    disown(page);
}

void mm_slot_retire(struct mm_page *page)
{
    MM_COUNT(mm_page_counters(page), slots_retired);
    disown(page);
    mm.swap.retired++;
    set_capacity();
}

/* Takes the slot of a page that is in use. Its frame is then the only copy, so it counts as dirty. */
static MM_COLD bool reclaim(void)
{
    for (uint32_t tried = 0; tried < mm.config.frames; tried++) {
        struct mm_frame *frame = &mm.frames[mm.swap.reclaim_cursor];
        mm.swap.reclaim_cursor = (mm.swap.reclaim_cursor + 1) % mm.config.frames;
        if (!frame->page || !mm_page_has_slot(frame->page) || frame->transfer != MM_IO_NONE ||
            frame->state == MM_FRAME_ISOLATED || mm_frame_is_evicted(frame))
            continue;
        mm_slot_release(frame->page);
        frame->bits |= MM_DIRTY;
        MM_COUNT(mm_page_counters(frame->page), slots_reclaimed);
        return true;
    }
    mm.swap.none_to_reclaim = true;
    return false;
}

bool mm_slot_available(void)
{
    return mm.swap.free || (mm.swap.slots && !mm.swap.none_to_reclaim && reclaim());
}

/* The free slot that lies in line with a neighbour of this entry, or MM_NO_SLOT. */
static uint32_t beside_neighbour(const struct mm_entry *entry, uint32_t position)
{
    const struct mm_entry *group = entry - position;

    for (uint32_t step = 1; step < GROUP; step++) {
        const uint32_t other = (position - step) % GROUP;
        const struct mm_page *page = group[other].page;
        if (!page || !mm_page_has_slot(page) || page->slot.number % GROUP != other)
            continue;
        if (!(mm.swap.taken[page->slot.number / GROUP] >> position & 1))
            return page->slot.number - other + position;
    }
    return MM_NO_SLOT;
}

/* This position in the next empty group; without one, any free slot. */
static uint32_t anywhere(uint32_t position)
{
    struct mm_swap *swap = &mm.swap;

    while (swap->empty_words ? swap->taken[swap->cursor] != 0 : swap->taken[swap->cursor] == UINT32_MAX)
        swap->cursor = (swap->cursor + 1) % swap->words;
    return swap->cursor * GROUP + (swap->empty_words ? position : (uint32_t)__builtin_ctz(~swap->taken[swap->cursor]));
}

bool mm_slot_assign(struct mm_page *page)
{
    if (mm_page_has_slot(page))
        return true;
    if (!mm_slot_available())
        return false;

    const struct mm_entry *entry = page->sharers;
    const uint32_t position = entry ? (entry->word >> MM_PAGE_SHIFT) % GROUP : 0;
    uint32_t slot = entry ? beside_neighbour(entry, position) : MM_NO_SLOT;
    if (slot == MM_NO_SLOT)
        slot = anywhere(position);

    mm.swap.empty_words -= mm.swap.taken[slot / GROUP] == 0;
    mm.swap.taken[slot / GROUP] |= 1U << slot % GROUP;
    mm.swap.free--;
    mm.swap.owners[slot] = page;
    page->slot.number = slot;
    return true;
}
