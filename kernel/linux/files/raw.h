/* /dev/raw: a disk in RAM, with the swap device's latency. It is cached only where it is mapped. */
#ifndef KERNEL_LINUX_FILES_RAW_H
#define KERNEL_LINUX_FILES_RAW_H

#include "kernel/linux/files/node.h"

void raw_reserve_memory(void);

/* Its node, with one reference, or NULL. */
struct node *raw_create(void);

/* For sync(): writes every dirty page back. It returns 0, and leaves any error for fsync() or msync(). */
int32_t raw_sync(void);

/* After the tree is gone. */
void raw_stop(void);

#endif
