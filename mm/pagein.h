/* Waiting for a page that is being read. */
#ifndef MM_PAGEIN_H
#define MM_PAGEIN_H

#include "mm/records/state.h"

/* Sees a queued read through: done if the store has finished already. */
enum mm_fault_result mm_await_read(struct mm_space *space, const struct mm_page *page);

#endif
