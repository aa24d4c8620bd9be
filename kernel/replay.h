/* The kernel's half of a replay, which feeds user/replayer.S, and of a recording. */
#ifndef KERNEL_REPLAY_H
#define KERNEL_REPLAY_H

#include <secondhand/mm.h>

#include "kernel/image.h"
#include "kernel/x86/cpu.h"

/* Adds the replayer as the only task. Ends the run if the trace is damaged. */
void replay_start(const struct image_file *trace);

/* The replayer's two calls: SYS_REPLAY for the next batch of references, and exit. */
void replay_call(struct registers *registers);

/* Lets a replay watch its policy, or sets `record` bytes aside for references, which the host reads out of RAM. */
void recording_start(struct mm_config *config);
void recording_finish(void);

#endif
