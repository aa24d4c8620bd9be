/* Files and shared anonymous memory: each owns its pages, so every mapping of it finds the same ones. */
#ifndef MM_RECORDS_FILE_H
#define MM_RECORDS_FILE_H

#include "mm/records/state.h"

struct mm_page *mm_file_page(struct mm_file *file, uint32_t index);

#endif
