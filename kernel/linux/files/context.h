/* What a process has of files. Its threads share it. */
#ifndef KERNEL_LINUX_FILES_CONTEXT_H
#define KERNEL_LINUX_FILES_CONTEXT_H

#include "kernel/linux/files/descriptor.h"

struct file_context {
    struct descriptors descriptors;
    const struct file *program;
};

/* For fork. `child` starts as zeros, and is released even after a failure. False means ENOMEM. */
bool file_context_copy(struct file_context *child, const struct file_context *parent);

/* When the process ends, or a fork is undone. */
void file_context_release(struct file_context *context);

#endif
