/*
 * Faults that wait, and the pages that they hold meanwhile.
 *
 * A held or locked page stays with its policy. Only if the policy chooses it is it set aside, as
 * WIRED, until nothing pins it any more. So no policy needs to know about either.
 */
#ifndef MM_RECORDS_WAIT_H
#define MM_RECORDS_WAIT_H

#include "mm/records/state.h"

enum mm_fault_result mm_wait(struct mm_space *space, enum mm_wait reason, const struct mm_page *page);
void mm_wait_cancel(struct mm_space *space);
void mm_wake(struct mm_space *space);
void mm_wake_readers(const struct mm_page *page, bool failed);

/* Something has changed that may yield a frame. The waiters try again in the order in which they came. */
void mm_wake_waiters(void);

bool mm_page_is_wired(const struct mm_page *page);

/* One reason to spare the page has gone. */
void mm_page_unwired(const struct mm_page *page);

void mm_hold(struct mm_entry *entry);
void mm_holds_release(struct mm_space *space);

/* Half of the frames, and never so many that an instruction could not finish. */
uint32_t mm_lock_limit(void);

#endif
