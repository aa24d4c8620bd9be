/* A file's record, and its table of pages. cache.h makes those pages and ends them. */
#ifndef MM_RECORDS_FILE_H
#define MM_RECORDS_FILE_H

#include "mm/records/state.h"

/* With one reference, or NULL. */
struct mm_file *mm_file_make(const struct mm_file_config *config);

/* Frees a file that has no references, once its last page has left. */
void mm_file_free_if_unused(struct mm_file *file);

struct mm_page *mm_file_find(const struct mm_file *file, uint32_t index);
struct mm_page *mm_file_next(const struct mm_file *file, uint32_t first, uint32_t end);

/* Visits the file's pages from `first` to below `end`. The body must not free the current one. */
#define MM_EACH_FILE_PAGE(page, file, first, end)                                                                      \
    for (struct mm_page * (page) = mm_file_next(file, first, end); (page);                                             \
         (page) = mm_file_next(file, (page)->index + 1, end))

/* Takes a dead page out of its file. */
void mm_file_remove(struct mm_page *page);

/* Whether a read of this page can use the file's source where it lies. */
bool mm_file_is_in_place(const struct mm_file *file, uint32_t index);

/* Zeroes the frame of a file's page from this byte of the file on, if the byte lies within it. */
void mm_file_clear_tail(const struct mm_page *page, const struct mm_frame *frame, uint64_t from);

#endif
