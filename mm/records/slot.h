/*
 * Swap slots.
 *
 * A page gets its slot at its first write and keeps it. Each aligned group of 32 addresses tries to
 * use one aligned group of 32 slots, so neighbours in memory are neighbours on the disk in whatever
 * order they are evicted, and one request can move them together.
 */
#ifndef MM_RECORDS_SLOT_H
#define MM_RECORDS_SLOT_H

#include "mm/records/state.h"

bool mm_slots_init(void);
void mm_slots_destroy(void);
void mm_slot_release(struct mm_page *page);

/* The slot stays taken for good. */
void mm_slot_retire(struct mm_page *page);

bool mm_slot_available(void);

/* Makes sure that the page has a slot. False when swap is full. */
bool mm_slot_assign(struct mm_page *page);

#endif
