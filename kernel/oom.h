/* The last resort, when memory and swap are both full. */
#ifndef KERNEL_OOM_H
#define KERNEL_OOM_H

/* Kills the task with the most pages, which may be the current one, and frees them at once. */
void oom_kill(void);

#endif
