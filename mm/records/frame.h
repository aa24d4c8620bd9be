/* The frame table, and the moves between a frame's states. Every move passes through MM_FRAME_ISOLATED. */
#ifndef MM_RECORDS_FRAME_H
#define MM_RECORDS_FRAME_H

#include "mm/records/state.h"

enum { MM_POISON = 0xa5 };

bool mm_frames_init(void);

/* These give an isolated frame without a page to `set`, or return NULL. The page that a pooled frame had is left in
 * `evicted`, for mm_page_shrink_if_zero(). */
struct mm_frame *mm_frame_take_free(struct mm_set *set);
struct mm_frame *mm_frame_take_pooled(struct mm_set *set, struct mm_set *donor, struct mm_page **evicted);

/* Gives an isolated frame a page, and takes it away again when the contents are clean or no longer wanted. */
void mm_frame_attach(struct mm_frame *frame, struct mm_page *page);
void mm_frame_detach(struct mm_frame *frame);

/* Takes a frame out of its state, and off that state's list. A transfer goes on. */
void mm_frame_isolate(struct mm_frame *frame);

/* From an isolated frame to its next state. */
void mm_frame_seat(struct mm_frame *frame);
void mm_frame_to_laundry(struct mm_frame *frame);
void mm_frame_set_aside(struct mm_frame *frame, struct mm_link *list); /* as UNWRITABLE */
void mm_frame_free(struct mm_frame *frame);                            /* with or without a page */

/* Hands a frame back to its policy, from whatever state. */
void mm_frame_reseat(struct mm_frame *frame);

/* Moves a frame that is on none of its set's lists to another set. */
void mm_frame_recharge(struct mm_frame *frame, struct mm_set *set);

#endif
