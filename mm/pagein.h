/* Bringing a page into use for a thread's call, from wherever it is. */
#ifndef MM_PAGEIN_H
#define MM_PAGEIN_H

#include "mm/records/state.h"

/* MM_FAULT_DONE once the page is in use in a frame, and may be written if the call writes. `entry` may be NULL. */
enum mm_fault_result mm_page_in(struct mm_thread *thread, struct mm_page *page, const struct mm_entry *entry);

/* Sees a dispatched read through: done if the disk has finished already. Otherwise the thread holds the page. */
enum mm_fault_result mm_await_read(struct mm_thread *thread, struct mm_page *page);

/* The access that faulted last has run by now, and has set a bit that says nothing about reuse. */
void mm_hide_first_touch(struct mm_thread *thread);

#endif
