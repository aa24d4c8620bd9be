#include "kernel/linux/files/descriptor.h"

#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

static int32_t lowest_free(const struct descriptors *table, uint32_t from)
{
    for (uint32_t descriptor = from; descriptor < MAX_DESCRIPTORS; descriptor++)
        if (!table->streams[descriptor])
            return (int32_t)descriptor;
    return -EMFILE;
}

static void release(struct descriptors *table, uint32_t descriptor)
{
    struct stream *stream = table->streams[descriptor];

    table->streams[descriptor] = NULL;
    if (!stream || --stream->references)
        return;
    if (stream->kind->close)
        stream->kind->close(stream);
    heap_free(stream, sizeof *stream);
}

/* Passes an error in `descriptor` through. */
static int32_t install(struct descriptors *table, int32_t descriptor, struct stream *stream, bool close_on_exec)
{
    if (descriptor >= 0) {
        stream->references++;
        release(table, (uint32_t)descriptor);
        table->streams[descriptor] = stream;
        table->close_on_exec[descriptor] = close_on_exec;
    }
    return descriptor;
}

int32_t descriptor_open(struct descriptors *table, struct stream model)
{
    const int32_t descriptor = lowest_free(table, 0);
    struct stream *stream = descriptor >= 0 ? heap_alloc(sizeof *stream) : NULL;

    if (!stream)
        return descriptor < 0 ? descriptor : -ENOMEM;
    *stream = model;
    stream->flags &= O_ACCMODE | O_NONBLOCK;
    return install(table, descriptor, stream, model.flags & O_CLOEXEC);
}

struct stream *descriptor_stream(uint32_t descriptor)
{
    return descriptor < MAX_DESCRIPTORS ? current_process()->files.descriptors.streams[descriptor] : NULL;
}

void descriptors_copy(struct descriptors *copy, const struct descriptors *table)
{
    for (int32_t descriptor = 0; descriptor < MAX_DESCRIPTORS; descriptor++)
        if (table->streams[descriptor])
            install(copy, descriptor, table->streams[descriptor], table->close_on_exec[descriptor]);
}

void descriptors_close_on_exec(struct descriptors *table)
{
    for (uint32_t descriptor = 0; descriptor < MAX_DESCRIPTORS; descriptor++)
        if (table->close_on_exec[descriptor])
            release(table, descriptor);
}

void descriptors_close_all(struct descriptors *table)
{
    for (uint32_t descriptor = 0; descriptor < MAX_DESCRIPTORS; descriptor++)
        release(table, descriptor);
}

int32_t sys_close(uint32_t descriptor)
{
    if (!descriptor_stream(descriptor))
        return -EBADF;
    release(&current_process()->files.descriptors, descriptor);
    return 0;
}

int32_t sys_dup3(uint32_t descriptor, uint32_t target, uint32_t flags)
{
    struct stream *stream = descriptor_stream(descriptor);

    if (flags & ~(uint32_t)O_CLOEXEC || descriptor == target)
        return -EINVAL;
    if (!stream || target >= MAX_DESCRIPTORS)
        return -EBADF;
    return install(&current_process()->files.descriptors, (int32_t)target, stream, flags);
}

int32_t sys_dup2(uint32_t descriptor, uint32_t target)
{
    if (descriptor != target)
        return sys_dup3(descriptor, target, 0);
    return descriptor_stream(descriptor) ? (int32_t)target : -EBADF;
}

enum { F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_DUPFD_CLOEXEC = 1030 };

int32_t sys_dup(uint32_t descriptor)
{
    return sys_fcntl(descriptor, F_DUPFD, 0);
}

int32_t sys_fcntl(uint32_t descriptor, uint32_t command, uint32_t argument)
{
    struct descriptors *table = &current_process()->files.descriptors;
    struct stream *stream = descriptor_stream(descriptor);

    if (!stream)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return argument < MAX_DESCRIPTORS ? install(table, lowest_free(table, argument), stream, command != F_DUPFD)
                                          : -EINVAL;
    case F_GETFD:
        return table->close_on_exec[descriptor];
    case F_SETFD:
        table->close_on_exec[descriptor] = argument & 1;
        return 0;
    case F_GETFL:
        return (int32_t)stream->flags;
    case F_SETFL:
        stream->flags = (stream->flags & O_ACCMODE) | (argument & O_NONBLOCK);
        return 0;
    default:
        return -EINVAL;
    }
}
