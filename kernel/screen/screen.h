/* The live screen, which docs/screen.md describes. It only looks at the pager, and with screen=off it never runs. */
#ifndef KERNEL_SCREEN_SCREEN_H
#define KERNEL_SCREEN_SCREEN_H

#include "kernel/group.h"

/* Call it just before the tasks run. True if it wants screen_before_fault() and screen_after_fault() called. */
bool screen_start(void);
void screen_finish(bool passed);

void screen_group_ended(const struct task_group *group);

void screen_before_fault(uint32_t address, bool write);
void screen_after_fault(uint32_t address);

#endif
