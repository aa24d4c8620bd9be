/*
 * Holds: the pages that a thread waits for, or that its instruction cannot finish without.
 *
 * A hold, a lock and a pin each wire a page. A wired page stays with its policy. Only if the policy
 * chooses it is it set aside, until nothing wires it any more. So no policy needs to know about them.
 */
#ifndef MM_RECORDS_HOLD_H
#define MM_RECORDS_HOLD_H

#include "mm/records/state.h"

void mm_hold(struct mm_thread *thread, struct mm_page *page);

/* Gives up the thread's hold on this page, if it has one. */
void mm_hold_release(struct mm_thread *thread, struct mm_page *page);
void mm_holds_release(struct mm_thread *thread);

/* Half of the frames, and never so many that an instruction could not finish. */
uint32_t mm_lock_limit(void);

#endif
