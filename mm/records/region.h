/*
 * The regions of a space: disjoint ranges of addresses, each with one meaning.
 *
 * They form a treap, a search tree by address that is also a heap by random priority, so every
 * operation takes O(log n).
 */
#ifndef MM_RECORDS_REGION_H
#define MM_RECORDS_REGION_H

#include "mm/records/state.h"

/* The first region that ends above an address, the one that holds it, and the last that starts below it. */
struct mm_region *mm_region_from(const struct mm_space *space, uintptr_t address);
struct mm_region *mm_region_at(const struct mm_space *space, uintptr_t address);
struct mm_region *mm_region_below(const struct mm_space *space, uintptr_t address);

/* A new region like the part of `model` from this address on, for mm_region_insert(). */
struct mm_region *mm_region_copy(struct mm_space *space, const struct mm_region *model, uintptr_t from);

void mm_region_insert(struct mm_space *space, struct mm_region *region);
void mm_region_delete(struct mm_space *space, struct mm_region *region);

/* Makes regions end at both ends of the range. That changes no meaning, so neither does a failure. */
bool mm_regions_split(struct mm_space *space, mm_range_t range);

/* Joins the regions in and beside the range that have one meaning. */
void mm_regions_merge(struct mm_space *space, mm_range_t range);

/* The page of the region's file at this address, or UINT32_MAX when that is beyond every file. */
uint32_t mm_region_page(const struct mm_region *region, uintptr_t address);

/* False where a mapping runs past the end of its file. */
bool mm_region_backs(const struct mm_region *region, uintptr_t address);

/* The addresses at which the region maps its file's pages from `first` to below `end`. Maybe none. */
mm_range_t mm_region_range_of(const struct mm_region *region, uint32_t first, uint32_t end);

#define MM_EACH_REGION(region, space, first, limit)                                                                    \
    for (struct mm_region * (region) = mm_region_from(space, first); (region) && (region)->start < (limit);            \
         (region) = mm_region_from(space, (region)->end))

#endif
