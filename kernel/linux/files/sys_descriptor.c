/* The calls on a descriptor itself: closing, copying, and its flags. */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/pipe.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

enum { F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL };
enum { F_DUPFD_CLOEXEC = 1030, F_SETPIPE_SZ, F_GETPIPE_SZ };

static struct descriptors *table(void)
{
    return &current_process()->files.descriptors;
}

static bool is_allowed(uint32_t number)
{
    return number < at_most(MAX_DESCRIPTORS, limit_of(RLIMIT_NOFILE));
}

int32_t sys_close(uint32_t descriptor)
{
    if (!descriptors_at(table(), descriptor))
        return -EBADF;
    descriptors_close(table(), descriptor);
    return 0;
}

int32_t sys_close_range(uint32_t first, uint32_t last, uint32_t flags)
{
    enum { UNSHARE = 2, CLOEXEC = 4 };

    if (flags & ~(uint32_t)CLOEXEC || first > last)
        return flags & UNSHARE ? unsupported_flag("CLOSE_RANGE_UNSHARE") : -EINVAL;
    for (uint32_t number = first; number <= last && number < table()->count; number++) {
        if (flags & CLOEXEC)
            table()->slots[number].close_on_exec = true;
        else
            descriptors_close(table(), number);
    }
    return 0;
}

static int32_t copy_to_lowest(struct stream *stream, uint32_t from, bool close_on_exec)
{
    const int32_t number = descriptor_lowest_free(from);

    return number < 0 ? number : descriptors_put(table(), (uint32_t)number, stream, close_on_exec);
}

int32_t sys_dup(uint32_t descriptor)
{
    struct stream *stream = descriptors_at(table(), descriptor);

    return stream ? copy_to_lowest(stream, 0, false) : -EBADF;
}

int32_t sys_dup3(uint32_t descriptor, uint32_t target, uint32_t flags)
{
    struct stream *stream = descriptors_at(table(), descriptor);

    if (flags & ~(uint32_t)O_CLOEXEC || descriptor == target)
        return -EINVAL;
    return stream && is_allowed(target) ? descriptors_put(table(), target, stream, flags) : -EBADF;
}

int32_t sys_dup2(uint32_t descriptor, uint32_t target)
{
    if (descriptor != target)
        return sys_dup3(descriptor, target, 0);
    return descriptors_at(table(), descriptor) ? (int32_t)target : -EBADF;
}

/* ---- fcntl and ioctl ---- */

static int32_t set_flags(struct stream *stream, uint32_t flags)
{
    const uint32_t changeable = O_APPEND | O_NONBLOCK | O_NOATIME;

    if ((flags ^ stream->flags) & (O_ASYNC | O_DIRECT))
        return unsupported_flag(flags & O_ASYNC ? "O_ASYNC" : "O_DIRECT");
    stream->flags = (stream->flags & ~changeable) | (flags & changeable);
    return 0;
}

static int32_t control_stream(uint32_t descriptor, uint32_t command, uint32_t argument, bool wide)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream)
        return -EBADF;
    if (command == F_SETFL)
        return set_flags(stream, argument);
    if (command != F_GETPIPE_SZ && command != F_SETPIPE_SZ)
        return fcntl_lock(descriptor, stream, command, argument, wide);
    if (node_type(stream->node) != S_IFIFO)
        return -EBADF;
    return command == F_SETPIPE_SZ && argument > PIPE_BYTES ? -EPERM : PIPE_BYTES;
}

int32_t sys_fcntl(uint32_t descriptor, uint32_t command, uint32_t argument, bool wide)
{
    struct stream *stream = descriptors_at(table(), descriptor);

    if (!stream)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return is_allowed(argument) ? copy_to_lowest(stream, argument, command == F_DUPFD_CLOEXEC) : -EINVAL;
    case F_GETFD:
        return table()->slots[descriptor].close_on_exec;
    case F_SETFD:
        table()->slots[descriptor].close_on_exec = argument & 1;
        return 0;
    case F_GETFL:
        return (int32_t)stream->flags;
    default:
        return control_stream(descriptor, command, argument, wide);
    }
}

/* Nothing is a terminal. */
int32_t sys_ioctl(uint32_t descriptor, uint32_t request, user_addr_t argument)
{
    enum { FIONREAD = 0x541b, FIONBIO = 0x5421, FIONCLEX = 0x5450, FIOCLEX = 0x5451 };
    const uint32_t block_device_size = 0x80041272; /* BLKGETSIZE64 */
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);
    uint32_t value = 0;

    if (!stream)
        return -EBADF;
    const struct node *node = stream->node;
    if (request == FIOCLEX || request == FIONCLEX)
        return sys_fcntl(descriptor, F_SETFD, request == FIOCLEX, false);
    if (request == FIONBIO) {
        if (!copy_from_user(&value, argument, sizeof value))
            return -EFAULT;
        return set_flags(stream, value ? stream->flags | O_NONBLOCK : stream->flags & ~(uint32_t)O_NONBLOCK);
    }
    if (request == FIONREAD && node->kind->unread)
        return give_user(argument, &(uint32_t){node->kind->unread(stream)}, sizeof value);
    if (request == block_device_size && node_type(node) == S_IFBLK)
        return give_user(argument, &(uint64_t){node->size}, sizeof(uint64_t));
    return -ENOTTY;
}
