/* The life of a page: made at the first touch, shared by entries, destroyed with the last of them or its file. */
#ifndef MM_RECORDS_PAGE_H
#define MM_RECORDS_PAGE_H

#include "mm/records/state.h"

struct mm_page *mm_page_create(void);

/* For a page with no sharers and no file. If the store has it, the end of that transfer calls this again. */
void mm_page_destroy(struct mm_page *page);

void mm_page_share(struct mm_page *page, struct mm_entry *entry);

/* Takes an entry out of use. */
void mm_entry_drop(struct mm_entry *entry);

/* Puts into a frame the contents of a page that has no slot. */
void mm_page_fill(const struct mm_page *page, const struct mm_frame *frame, struct mm_counters *counters);

#endif
