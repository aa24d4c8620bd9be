/* The kernel's half of a replay, which feeds user/replayer.S, and of a recording. */
#ifndef KERNEL_REPLAY_H
#define KERNEL_REPLAY_H

#include "kernel/file.h"

/* Adds the replayer as the only task. Ends the run if the trace is damaged or swap is too small for it. */
void replay_start(const struct file *trace);

/* Accounts for the last batch of references, and hands over the next. Returns its length: 0 at the end. */
int32_t replay_next_batch(void);

/* Whether a replay makes the pager's ticks by counting references, so that the timer must not. */
bool replay_makes_ticks(void);

/* The ticks that the pager has had, from either source. */
uint64_t replay_ticks(void);

/* Sets `record` bytes aside for the pager's references, which the host then reads out of guest RAM. */
void recording_start(struct mm_config *config);
void recording_finish(void);

#endif
