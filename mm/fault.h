/* The page fault, for the pins that go the same way. fault.c has the cases. */
#ifndef MM_FAULT_H
#define MM_FAULT_H

#include "mm/records/state.h"

/* The step of a fault on `thread->address`, which counts nothing. */
enum mm_fault_result mm_fault_step(struct mm_thread *thread);

#endif
