/*
 * Hardware mappings, and their accessed and dirty bits.
 *
 * A frame's bit is the OR of that bit in each of its mappings and in `frame->bits`. Whatever removes
 * a mapping or clears one of its bits moves the bit to the frame first, so nothing is ever lost.
 */
#include "mm/internal.h"

/* Whether a write through this entry may change its page, or needs a copy first. */
bool mm_entry_owns_page(const struct mm_entry *entry)
{
    const struct mm_page *page = entry->page;

    return entry->word & MM_SHARED || (!page->file && !page->sharers->next_sharer);
}

/* Maps an unmapped entry to the frame of its page. */
void mm_entry_map(struct mm_entry *entry, bool allow_writes)
{
    const bool writable = allow_writes && entry->word & MM_WRITE && mm_entry_owns_page(entry);

    mm_port_map(entry->space->tables, mm_entry_address(entry), entry->page->frame->id, writable);
    entry->word |= writable ? MM_MAPPED | MM_WRITABLE : MM_MAPPED;
}

void mm_entry_mark_used(struct mm_entry *entry)
{
    if (!(entry->word & MM_USED)) {
        entry->word |= MM_USED;
        entry->space->used_pages++;
    }
}

static void keep(struct mm_entry *entry, unsigned bits)
{
    entry->page->frame->bits |= (uint8_t)bits;
    if (bits & MM_ACCESSED)
        mm_entry_mark_used(entry);
}

void mm_entry_unmap(struct mm_entry *entry)
{
    if (!(entry->word & MM_MAPPED))
        return;
    const unsigned bits = mm_port_unmap(entry->space->tables, mm_entry_address(entry));
    entry->word &= ~(uintptr_t)(MM_MAPPED | MM_WRITABLE);
    if (entry->page)
        keep(entry, bits);
    else
        entry->word = mm_entry_address(entry).value; /* it is out of use, and its flags must not pass to the next */
}

/* Moves these bits from the entry's mapping, if any, to its frame. */
void mm_entry_collect(struct mm_entry *entry, unsigned bits)
{
    if (entry->word & MM_MAPPED)
        keep(entry, mm_port_clear(entry->space->tables, mm_entry_address(entry), bits));
}

void mm_frame_unmap(struct mm_frame *frame)
{
    MM_EACH_SHARER (entry, frame->page)
        mm_entry_unmap(entry);
}

bool mm_frame_test(const struct mm_frame *frame, enum mm_bits bit)
{
    MM_EACH_SHARER (entry, frame->page)
        if (entry->word & MM_MAPPED && mm_port_test(entry->space->tables, mm_entry_address(entry)) & bit)
            return true;
    return frame->bits & bit;
}

/* Clears one bit everywhere, and returns whether it was set. */
bool mm_frame_take_bit(struct mm_frame *frame, enum mm_bits bit)
{
    MM_EACH_SHARER (entry, frame->page)
        mm_entry_collect(entry, bit);
    const bool was_set = frame->bits & bit;
    frame->bits &= (uint8_t)~bit;
    return was_set;
}
