/* What a process has of files. Its threads share it. */
#ifndef KERNEL_LINUX_FILES_CONTEXT_H
#define KERNEL_LINUX_FILES_CONTEXT_H

#include "kernel/linux/files/descriptor.h"

struct file_context {
    struct descriptors descriptors;
    struct node *folder;  /* the working directory */
    struct node *program; /* it cannot be written meanwhile */
    uint32_t umask;
};

/* For a named task: the root, and the standard streams. False when memory is short. */
bool file_context_start(struct file_context *context);

/* For fork. `child` starts as zeros, and is released even after a failure. False means ENOMEM. */
bool file_context_copy(struct file_context *child, const struct file_context *parent);

/* `program` is NULL, or a file that no stream may write. */
void file_context_set_program(struct file_context *context, struct node *program);

/* When the process ends, or a fork is undone. */
void file_context_release(struct file_context *context);

#endif
