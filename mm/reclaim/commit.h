/* The count of committed pages: call mm_commit() before an anonymous page gets its first frame. */
#ifndef MM_RECLAIM_COMMIT_H
#define MM_RECLAIM_COMMIT_H

#include "mm/records/state.h"

/* Whether memory and swap can take one more anonymous page. If not, what the fault returns. */
bool mm_commit(struct mm_space *space, enum mm_fault_result *result);

#endif
