/* The character devices of /dev, and the console, whose text goes to the log. */
#ifndef KERNEL_LINUX_FILES_DEVICE_H
#define KERNEL_LINUX_FILES_DEVICE_H

#include "kernel/linux/files/node.h"

/* Linux's numbers. */
enum device { DEVICE_NULL = 0x103, DEVICE_ZERO = 0x105, DEVICE_FULL = 0x107, DEVICE_RANDOM = 0x108, DEVICE_URANDOM };

/* Nodes with one reference, or NULL. A console is like the writing end of a pipe; `number` is 1 or 2. */
struct node *device_create(enum device device);
struct node *console_create(uint32_t number);

static inline bool is_zero_device(const struct node *node)
{
    return node_type(node) == S_IFCHR && node->device == DEVICE_ZERO;
}

#endif
