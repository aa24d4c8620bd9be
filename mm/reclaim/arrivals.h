/*
 * Arrivals: pages that have been read, and have no seat yet.
 *
 * A page that is read ahead is mapped at once, so its first touch costs no fault. It waits on the list of
 * the space that asked for it until its accessed bit shows that it was wanted. If that does not happen
 * soon, it is evicted, so a bad guess never reaches the policy. "Soon" is measured by what that space
 * does, so a busy neighbour cannot age the pages of a slow reader.
 */
#ifndef MM_RECLAIM_ARRIVALS_H
#define MM_RECLAIM_ARRIVALS_H

#include "mm/records/state.h"

/* A read has filled this frame. */
void mm_arrive(struct mm_frame *frame);

/* Isolates an arrival that this space turned out to want. The caller seats it. */
void mm_arrival_used(struct mm_frame *frame, struct mm_space *space);

/* Puts the isolated frame of a page that was asked for, but not by a fault, into use. */
void mm_seat_prefetched(struct mm_frame *frame);

/* Seats the space's arrivals that have been used. The others grow older by one look, and the stale ones are dropped. */
void mm_arrivals_scan(struct mm_space *space);

/* At a tick: such a look for the space that ran, unless it is using its arrivals, and for one other in turn. */
void mm_arrivals_tick(struct mm_space *running);

/* For the daemon: drops the stale ones that a fault had to leave. */
void mm_arrivals_drop_stale(void);

/* Seats or drops all that can be, of every space. Returns whether any moved. */
bool mm_arrivals_drop_all(void);

/* For a space that is ending: what it leaves goes to the policy. */
void mm_arrivals_leave(struct mm_space *space);

#endif
