/* The frame table, and the moves between a frame's states. Every move passes through MM_FRAME_ISOLATED. */
#ifndef MM_RECORDS_FRAME_H
#define MM_RECORDS_FRAME_H

#include "mm/records/state.h"

bool mm_frames_init(void);
void mm_frame_attach(struct mm_frame *frame, struct mm_page *page);

/* The frame's contents are clean, or no longer wanted. */
void mm_frame_detach(struct mm_frame *frame);

/* Takes a frame out of its state, and off that state's list. A transfer goes on. */
void mm_frame_isolate(struct mm_frame *frame);

/* Hands an isolated frame to its policy. */
void mm_frame_seat(struct mm_frame *frame);

/* Frees an isolated frame, with or without a page. */
void mm_frame_free(struct mm_frame *frame);

/* For a frame that is on none of its set's lists. */
void mm_frame_recharge(struct mm_frame *frame, struct mm_set *set);

/* The next two give an isolated frame without a page to `set`, or return NULL. */
struct mm_frame *mm_frame_take_free(struct mm_set *set);

struct mm_frame *mm_frame_take_pooled(struct mm_set *set, struct mm_set *donor);
void mm_frames_leave_set(struct mm_set *set);

enum { MM_POISON = 0xa5 };

#endif
