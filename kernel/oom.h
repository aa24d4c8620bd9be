/* The last resort, when a fault finds that memory has run out. */
#ifndef KERNEL_OOM_H
#define KERNEL_OOM_H

#include <secondhand/thread.h>

/* Kills the task whose end frees most of what is short, which may be the current one, and frees its pages at once. */
void oom_kill(enum mm_shortage shortage);

#endif
