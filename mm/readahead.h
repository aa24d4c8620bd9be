/*
 * Reading pages before they are asked for, from swap and from files.
 *
 * Each thread follows a few streams of faults on consecutive pages, upward or downward. From a stream's
 * third fault on, each read takes a window of further pages with it. On a slow disk the window's first page
 * is left unmapped, as a marker. Its fault starts the next window, which is read while this one is used.
 */
#ifndef MM_READAHEAD_H
#define MM_READAHEAD_H

#include "mm/records/state.h"

/* Queues the window beyond this page, whose own read is queued, and dispatches. `entry` is NULL without a mapping. */
void mm_read_ahead(struct mm_thread *thread, const struct mm_page *page, const struct mm_entry *entry);

/* For a fault on a marker. */
void mm_read_next_window(struct mm_thread *thread, struct mm_page *page, const struct mm_entry *entry);

#endif
