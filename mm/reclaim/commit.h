/* The count of committed pages: call mm_commit() before an anonymous page gets its first frame. */
#ifndef MM_RECLAIM_COMMIT_H
#define MM_RECLAIM_COMMIT_H

#include "mm/records/state.h"

/* MM_FAULT_DONE if memory and swap can take one more anonymous page, or else what the call returns. */
enum mm_fault_result mm_commit(struct mm_thread *thread);

#endif
