/*
 * Swap slots.
 *
 * A page gets its slot at its first write and keeps it. Each aligned group of 32 addresses, or pages of a
 * file, tries to use one aligned group of 32 slots. So neighbours in memory are neighbours on the disk in
 * whatever order they are evicted, and one request can move them together.
 *
 * When slots or the store's room run short, resident pages give their slots up, and count as dirty.
 */
#ifndef MM_RECORDS_SLOT_H
#define MM_RECORDS_SLOT_H

#include "mm/records/state.h"

bool mm_slots_init(void);
void mm_slots_destroy(void);

/* Makes sure that an anonymous page has a slot. False when swap is full. */
bool mm_slot_assign(struct mm_page *page);
void mm_slot_release(struct mm_page *page);

/* The slot stays taken for good. */
void mm_slot_retire(struct mm_page *page);

/* Takes the slot of one resident page. False when there is none. */
bool mm_slot_reclaim(void);

/* The same for up to `count`, to make room in the store. Copies that are out of date go first. */
bool mm_slots_reclaim_room(uint32_t count);

/* Says that this frame has been read, so that mm_slot_reclaim() need not search for it. */
void mm_slot_note_resident(struct mm_frame *frame);

/* Whether a write is likely to find both a slot and room. */
bool mm_swap_has_room(void);

#endif
