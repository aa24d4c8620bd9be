/* The tree of files that a run starts with: the boot image's, with /dev, /tmp and /proc/self. */
#ifndef KERNEL_LINUX_FILES_TREE_H
#define KERNEL_LINUX_FILES_TREE_H

#include "kernel/linux/files/node.h"

enum { STANDARD_STREAMS = 3 };

/* What a named task has open at 0, 1 and 2. */
extern struct node *standard_nodes[STANDARD_STREAMS];

/* Ends the run if the tree is unfit or too large. */
void tree_build(void);
void tree_destroy(void);

#endif
