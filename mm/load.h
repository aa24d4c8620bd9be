/*
 * Load control: when the working sets do not fit, whole tasks are swapped out and take turns.
 *
 * The task that has run longest goes out; the one that has waited longest comes back, as soon as it
 * fits, and in any case `turn` ticks after the one before it. So with N tasks out, none waits more
 * than N turns. Only a disk so slow that a task cannot run one instruction in its turn makes a turn longer.
 * A suspended task has no mappings: its next instruction faults, and that fault waits.
 */
#ifndef MM_LOAD_H
#define MM_LOAD_H

#include "mm/records/state.h"

void mm_load_tick(void);

#endif
