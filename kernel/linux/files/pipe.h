/* Pipes, with a name or without. */
#ifndef KERNEL_LINUX_FILES_PIPE_H
#define KERNEL_LINUX_FILES_PIPE_H

#include "kernel/layout.h"
#include "kernel/linux/files/stream.h"

enum { PIPE_BYTES = 16 * PAGE_SIZE };

extern const struct node_kind pipe_kind;

/* A node with one reference, or NULL. */
struct node *pipe_create(uint32_t permissions);

/* For an open pipe: from now on readers get what is left and then the end, and writers get EPIPE. */
void pipe_shut(struct node *node);
bool pipe_is_shut(const struct node *node);

int32_t sys_pipe2(user_addr_t descriptors, uint32_t flags);

#endif
