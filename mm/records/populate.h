/* The first touch of an address: its region says which page its entry gets. */
#ifndef MM_RECORDS_POPULATE_H
#define MM_RECORDS_POPULATE_H

#include "mm/records/state.h"

/* Gives an address that has no page yet the page that its region calls for. NULL when metadata is short. */
struct mm_entry *mm_entry_populate(struct mm_space *space, const struct mm_region *region, uintptr_t address);

/* Instead maps the page of a file where it lies, outside the frames. False when metadata is short. */
bool mm_entry_map_in_place(struct mm_space *space, const struct mm_region *region, uintptr_t address);

/* Removes all such mappings of one page, which is about to differ from its source. */
void mm_file_unmap_in_place(const struct mm_file *file, uint32_t index);

#endif
