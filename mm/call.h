/*
 * A thread's call: a fault, a pin, a sync or a resize.
 *
 * A call is a function, its step, that goes as far as it can. If it has to wait it returns, and starts
 * again from the top when it is resumed, so no state goes stale across a sleep.
 *
 * Threads that wait for a frame are served oldest first. Whoever makes a frame available runs their
 * steps for them, up to the point at which each holds its page. So no later fault can take that frame.
 */
#ifndef MM_CALL_H
#define MM_CALL_H

#include "mm/records/state.h"

/* Runs a new call, other than a fault. */
enum mm_fault_result mm_call(struct mm_thread *thread, enum mm_fault_result (*step)(struct mm_thread *thread));

/* Notes the start of a new instruction or call. */
void mm_call_begin(struct mm_thread *thread);

/* Gives up the call under way and its holds. Follow with mm_serve_waiters(). */
void mm_call_forget(struct mm_thread *thread);

void mm_serve_waiters(void);

/* The end of every public function that removes mappings, frees frames or queues transfers. */
void mm_settle(void);

#endif
