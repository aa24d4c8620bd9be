#include "kernel/linux/files/context.h"

bool file_context_copy(struct file_context *child, const struct file_context *parent)
{
    descriptors_copy(&child->descriptors, &parent->descriptors);
    child->program = parent->program;
    return true;
}

void file_context_release(struct file_context *context)
{
    descriptors_close_all(&context->descriptors);
}
