/*
 * Threads that wait: for the transfer of one page, for a frame, or for their task's turn.
 * Each mm_wait_*() returns MM_FAULT_WAIT, for the caller to pass on.
 */
#ifndef MM_RECORDS_WAIT_H
#define MM_RECORDS_WAIT_H

#include "mm/records/state.h"

enum mm_fault_result mm_wait_for_transfer(struct mm_thread *thread, const struct mm_page *page);
enum mm_fault_result mm_wait_for_turn(struct mm_thread *thread);

/* The thread keeps its place among mm.waiters, which is by ticket. */
enum mm_fault_result mm_wait_for_frame(struct mm_thread *thread, bool starved);

/* Notes what has run out, and returns MM_FAULT_NO_MEMORY. */
enum mm_fault_result mm_short_of(struct mm_thread *thread, enum mm_shortage shortage);

void mm_wait_cancel(struct mm_thread *thread);

/* Ends a wait. The thread's call goes on, or else it ends in `failure` if that is not MM_FAULT_DONE. */
void mm_wake(struct mm_thread *thread, enum mm_fault_result failure);
void mm_wake_page_waiters(const struct mm_frame *frame, enum mm_fault_result failure);

/* A frame may be had, but this is no time to serve the waiters. The first is woken to do that. */
void mm_wake_first_waiter(void);

void mm_wake_daemon(void);

#endif
