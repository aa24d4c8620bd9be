/* The page cache: a file owns its pages, so every mapping of it and every pin finds the same ones. */
#ifndef MM_RECORDS_CACHE_H
#define MM_RECORDS_CACHE_H

#include "mm/records/state.h"

/* The page at an index within the file, made if need be. NULL when metadata is short. */
struct mm_page *mm_file_page(struct mm_file *file, uint32_t index);

/* Ends the pages from `first` on, which no entry has. With `save`, those that must be are written back first. */
void mm_file_drop_pages(struct mm_file *file, uint32_t first, bool save);

/* The last reference saves and ends all of the file's pages. */
void mm_file_drop_reference(struct mm_file *file);

#endif
