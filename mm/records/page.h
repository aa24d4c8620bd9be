/* The life of a page: made at the first touch, shared by entries, destroyed with the last of them or its file. */
#ifndef MM_RECORDS_PAGE_H
#define MM_RECORDS_PAGE_H

#include "mm/records/state.h"

/* An anonymous page of zeros, or NULL. */
struct mm_page *mm_page_create(void);

/* For a page with no sharers. With `save`, a dirty page of a file is written back first.
 * While a transfer or a wiring keeps its frame it is dead, and the end of each calls mm_page_reap(). */
void mm_page_destroy(struct mm_page *page, bool save);
void mm_page_reap(struct mm_page *page);

/* Gives an entry without a page this one. */
void mm_page_share(struct mm_page *page, struct mm_entry *entry);

/* Takes an entry out of use. */
void mm_entry_drop(struct mm_entry *entry);

/* Takes away one of the page's `wirings`. Add one by counting it. */
void mm_page_unwire(struct mm_page *page);

/* For a page that an eviction has just left without a frame. If it is all zeros, and one entry's own,
 * only its id is kept. mm_entry_restore() undoes that, and returns false when metadata is short. */
void mm_page_shrink_if_zero(struct mm_page *page);
bool mm_entry_restore(struct mm_entry *entry);

/* Puts into a frame the contents of a page that is not on a disk. */
void mm_page_fill(const struct mm_page *page, const struct mm_frame *frame, struct mm_counters *counters);

/* A new page with the contents of this resident one, which takes no frame; or NULL. */
struct mm_page *mm_page_snapshot(const struct mm_page *page);
void mm_page_free_snapshot(struct mm_page *page);

#endif
