/*
 * Making, changing and removing mappings.
 *
 * Each call first does everything that can fail, which is to split regions and get memory, and only
 * then changes what an address means.
 */
#ifndef MM_MAPPING_H
#define MM_MAPPING_H

#include "mm/records/state.h"

bool mm_range_fits(const struct mm_space *space, mm_range_t range);

/* Sets the flags in `mask` on a range that must be mapped throughout. */
enum mm_status mm_change_flags(struct mm_space *space, mm_range_t range, unsigned mask, unsigned flags);

#endif
