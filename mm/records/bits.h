/*
 * Hardware mappings, and their accessed and dirty bits.
 *
 * A frame's bit is the OR of that bit in each of its mappings and in `frame->bits`. Whatever removes
 * a mapping or clears one of its bits moves the bit to the frame first, so nothing is ever lost.
 */
#ifndef MM_RECORDS_BITS_H
#define MM_RECORDS_BITS_H

#include "mm/records/state.h"

/* Whether a write through this entry may change its page, or the page must first be copied or made anonymous. */
bool mm_entry_owns_page(const struct mm_entry *entry);

/* Maps an unmapped entry to any frame. */
void mm_entry_map_frame(struct mm_entry *entry, mm_frame_t frame, bool writable);

/* Maps an unmapped entry to the frame of its page. */
void mm_entry_map(struct mm_entry *entry, bool allow_writes);

void mm_entry_mark_used(struct mm_entry *entry);
void mm_entry_unmap(struct mm_entry *entry);

/* Moves these bits from the entry's mapping, if any, to its frame. */
void mm_entry_collect(struct mm_entry *entry, unsigned bits);

void mm_frame_unmap(struct mm_frame *frame);
bool mm_frame_test(const struct mm_frame *frame, enum mm_bits bit);

/* Clears one bit everywhere, and returns whether it was set. */
bool mm_frame_take_bit(struct mm_frame *frame, enum mm_bits bit);

#endif
