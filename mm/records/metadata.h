/* Memory for the pager's own records, counted for mm_usage(), and its random numbers. */
#ifndef MM_RECORDS_METADATA_H
#define MM_RECORDS_METADATA_H

#include "mm/records/state.h"

void *mm_alloc(size_t bytes);
void mm_free(void *memory, size_t bytes);
void *mm_alloc_for_frames(size_t bytes);
void mm_free_for_frames(void *memory, size_t bytes);

/* A counter, stirred: every seed is a good one, 0 included. */
uint32_t mm_random(uint32_t *state);

#endif
