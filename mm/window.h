/*
 * Every reference, for the policies that need it and for recordings.
 *
 * A replay reports each one. For a real program only the last few pages of each space stay mapped,
 * so a reference to any other page faults. What goes unseen is the repeats within that window.
 */
#ifndef MM_WINDOW_H
#define MM_WINDOW_H

#include "mm/records/state.h"

/* Maps the resident page of a fault. A recording maps it read-only at first, to see the first write too. */
void mm_window_enter(struct mm_thread *thread, struct mm_entry *entry);

/* Reports a reference that the kernel makes to a resident page. */
void mm_window_report(const struct mm_page *page, bool write);

#endif
