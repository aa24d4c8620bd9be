/*
 * The entries of a space, by address: the pager's own page table.
 *
 * They come in leaves of MM_LEAF_ENTRIES. An entry keeps its address and its space for as long as
 * its leaf lasts, and is in use while it has a page, the id of one, or a mapping.
 */
#ifndef MM_RECORDS_ENTRY_H
#define MM_RECORDS_ENTRY_H

#include "mm/records/state.h"

enum { MM_LEAF_BITS = 6, MM_LEAF_ENTRIES = 1 << MM_LEAF_BITS };

/* NULL, or an entry that may not be in use. */
struct mm_entry *mm_entry_find(const struct mm_space *space, uintptr_t address);

/* The same for a fault, which is most often in the leaf of the one before. */
struct mm_entry *mm_entry_find_again(struct mm_space *space, uintptr_t address);

/* The entry of an address in the space, or NULL when metadata is short. From now on, mapping it cannot fail. */
struct mm_entry *mm_entry_make(struct mm_space *space, uintptr_t address);

/* The first entry in use from `address` on, or after `entry`, and below `end`. */
struct mm_entry *mm_entry_from(const struct mm_space *space, uintptr_t address, uintptr_t end);
struct mm_entry *mm_entry_after(struct mm_entry *entry, uintptr_t end);

/* Visits the entries in use. */
#define MM_EACH_ENTRY(entry, space, first, limit)                                                                      \
    for (struct mm_entry * (entry) = mm_entry_from(space, first, limit); (entry);                                      \
         (entry) = mm_entry_after(entry, limit))

/* Frees the leaves in and around the range that no region reaches any more. */
void mm_entries_trim(struct mm_space *space, mm_range_t range);

#endif
