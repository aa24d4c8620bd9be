/* Arrivals: pages that have been read, and get a seat only when they are seen in use. */
#ifndef MM_RECLAIM_ARRIVALS_H
#define MM_RECLAIM_ARRIVALS_H

#include "mm/records/state.h"

/* Puts a page that was asked for, but not by a fault, into use. */
void mm_seat_prefetched(struct mm_frame *frame);

/* A read has filled this frame. */
void mm_arrive(struct mm_frame *frame);

/* Takes an arrival that turned out to be wanted off the list. The caller seats it. */
void mm_arrival_used(struct mm_frame *frame);

/* Seats the arrivals that have been used, and drops the stale ones. Returns whether any moved. */
bool mm_arrivals_scan(bool drop_unused);

#endif
