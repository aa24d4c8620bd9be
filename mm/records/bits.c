#include "mm/records/bits.h"

bool mm_entry_owns_page(const struct mm_entry *entry)
{
    const struct mm_page *page = entry->page;

    if (entry->word & MM_SHARED)
        return !(page->flags & MM_PAGE_READ_ONLY);
    return !page->file && !page->sharers->next_sharer;
}

void mm_entry_map_frame(struct mm_entry *entry, mm_frame_t frame, bool writable)
{
    struct mm_tables *tables = entry->space->tables;

    if (mm.config.map)
        mm.config.map(tables, mm_entry_address(entry), frame,
                      (entry->word & (MM_READ | MM_EXECUTE)) | (writable ? MM_WRITE : 0));
    else
        mm_port_map(tables, mm_entry_address(entry), frame, writable);
    entry->word |= writable ? MM_MAPPED | MM_WRITABLE : MM_MAPPED;
}

void mm_entry_map(struct mm_entry *entry, bool allow_writes)
{
    const bool writable = allow_writes && entry->word & MM_WRITE && mm_entry_owns_page(entry);

    mm_entry_map_frame(entry, entry->page->frame->id, writable);
}

void mm_entry_mark_used(struct mm_entry *entry)
{
    if (!(entry->word & MM_USED)) {
        entry->word |= MM_USED;
        entry->space->used_pages++;
    }
}

static void save_bits(struct mm_entry *entry, unsigned bits)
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
        save_bits(entry, bits);
    else
        entry->word = mm_entry_address(entry).value; /* it is out of use, and its flags must not pass to the next */
}

void mm_entry_collect(struct mm_entry *entry, unsigned bits)
{
    if (entry->word & MM_MAPPED)
        save_bits(entry, mm_port_clear(entry->space->tables, mm_entry_address(entry), bits));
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

bool mm_frame_take_bit(struct mm_frame *frame, enum mm_bits bit)
{
    MM_EACH_SHARER (entry, frame->page)
        mm_entry_collect(entry, bit);
    const bool was_set = frame->bits & bit;
    frame->bits &= (uint8_t)~bit;
    return was_set;
}
