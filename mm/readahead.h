/*
 * Reading pages before they are asked for.
 *
 * A page that is read ahead is mapped at once, so its first touch costs no fault, but it gets no seat
 * yet. It waits among the arrivals until its accessed bit shows that it was wanted; if that does not
 * happen soon, it is evicted. So a bad guess never reaches the policy.
 */
#ifndef MM_READAHEAD_H
#define MM_READAHEAD_H

#include "mm/records/state.h"

/* Queues reads for the swapped pages after this one, whose own read is queued already. */
void mm_read_ahead(struct mm_entry *entry);

#endif
