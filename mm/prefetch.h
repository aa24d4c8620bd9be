/* Prefetching: bringing in pages that a hint or load control asks for, with no fault. */
#ifndef MM_PREFETCH_H
#define MM_PREFETCH_H

#include "mm/records/state.h"

/* Starts to bring an entry's page in, if it has any contents. False when no frame can be had without a wait. */
bool mm_prefetch(struct mm_entry *entry);

#endif
