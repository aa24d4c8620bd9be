/*
 * Copy-on-write: gives a writer its own page in place of a shared one.
 *
 * It never needs two frames at once. Finding a frame may evict the source; then the source is read
 * back, and since its slot still has it, the writer takes that frame instead of a copy of it.
 */
#ifndef MM_COW_H
#define MM_COW_H

#include "mm/records/state.h"

/* Leaves the entry with its own page, in an isolated frame. */
enum mm_fault_result mm_copy_on_write(struct mm_thread *thread, struct mm_entry *entry);

#endif
