#include "kernel/linux/files/context.h"

#include "kernel/linux/files/folder.h"
#include "kernel/linux/files/tree.h"

bool file_context_start(struct file_context *context)
{
    context->folder = node_hold(root_folder);
    context->umask = 022;
    for (uint32_t number = 0; number < STANDARD_STREAMS; number++) {
        HELD_STREAM struct stream *stream = NULL;
        if (stream_open(standard_nodes[number], O_LARGEFILE | (number ? O_WRONLY : O_RDONLY), &stream) ||
            descriptors_put(&context->descriptors, number, stream, false) < 0)
            return false;
    }
    return true;
}

bool file_context_copy(struct file_context *child, const struct file_context *parent)
{
    child->folder = node_hold(parent->folder);
    child->umask = parent->umask;
    file_context_set_program(child, parent->program);
    return descriptors_copy(&child->descriptors, &parent->descriptors);
}

void file_context_set_program(struct file_context *context, struct node *program)
{
    HELD_NODE struct node *old = context->program;

    if (old)
        old->file.runners--;
    if (program)
        program->file.runners++;
    context->program = node_hold(program);
}

void file_context_release(struct file_context *context)
{
    descriptors_close_all(&context->descriptors);
    file_context_set_program(context, NULL);
    node_release(context->folder);
    context->folder = NULL;
}
