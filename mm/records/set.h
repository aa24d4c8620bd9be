/* A set of frames with its policy instance: the pager's side of the policy seam. */
#ifndef MM_RECORDS_SET_H
#define MM_RECORDS_SET_H

#include "mm/records/state.h"

struct mm_set *mm_set_create(uint32_t capacity);
void mm_set_destroy(struct mm_set *set);

/* Makes sure that one more frame would find a seat. The common set always has one. */
bool mm_set_make_room(struct mm_set *set);

void mm_set_quota(struct mm_set *set, uint32_t quota, uint32_t pool_target);
void mm_set_admit(struct mm_frame *frame);
void mm_set_remove(struct mm_frame *frame, bool evicted);

/* The policy's choice, still in its seat. The set has at least one seated page. */
struct mm_frame *mm_set_victim(struct mm_set *set);

#endif
