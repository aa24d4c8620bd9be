/* Reading, writing, seeking and polling, for any kind of stream. */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/process/process.h"

enum { MOST_BYTES = 0x7ffff000, MOST_PIECES = 1024, SEEK_SET = 0, SEEK_CUR = 1, SEEK_END = 2 };

static struct stream *stream_for(uint32_t descriptor, bool write)
{
    struct stream *stream = descriptor_stream(descriptor);

    return stream && (stream->flags & O_ACCMODE) != (write ? O_RDONLY : O_WRONLY) ? stream : NULL;
}

int32_t sys_transfer(uint32_t descriptor, user_addr_t buffer, uint32_t bytes, const uint64_t *offset, bool write)
{
    struct stream *stream = stream_for(descriptor, write);

    if (offset && *offset > INT64_MAX)
        return -EINVAL;
    if (!stream)
        return -EBADF;
    if (offset && stream->kind->mode == MODE_PIPE)
        return -ESPIPE;
    if (!user_range_is_valid(buffer, bytes))
        return -EFAULT;
    if (!bytes)
        return 0;

    const struct transfer transfer = {buffer, bytes < MOST_BYTES ? bytes : MOST_BYTES,
                                      offset ? *offset : stream->offset};
    const int32_t result = (write ? stream->kind->write : stream->kind->read)(stream, transfer);
    if (result > 0 && !offset && stream->size)
        stream->offset += (uint32_t)result;
    return result;
}

int32_t sys_transfer_vector(uint32_t descriptor, user_addr_t vector, uint32_t count, bool write)
{
    const struct stream *stream = stream_for(descriptor, write);
    uint32_t total = 0;

    if (!stream || count > MOST_PIECES)
        return stream ? -EINVAL : -EBADF;
    for (uint32_t index = 0; index < count; index++) {
        struct {
            user_addr_t buffer;
            uint32_t bytes;
        } piece = {0};
        /* With something in hand, a read does not wait for more. */
        if (total && !write && stream->kind->poll && !stream->kind->poll(stream))
            break;
        int32_t result = -EFAULT;
        if (copy_from_user(&piece, vector + index * sizeof piece, sizeof piece))
            result = piece.bytes > MOST_BYTES - total
                         ? -EINVAL
                         : sys_transfer(descriptor, piece.buffer, piece.bytes, NULL, write);
        if (result < 0)
            return total ? (int32_t)total : result;
        total += (uint32_t)result;
        if ((uint32_t)result < piece.bytes)
            break;
    }
    return (int32_t)total;
}

/* Returns the new offset, or an error. */
static int64_t seek(uint32_t descriptor, int64_t offset, uint32_t whence)
{
    struct stream *stream = descriptor_stream(descriptor);

    if (!stream)
        return -EBADF;
    if (whence > SEEK_END)
        return -EINVAL;
    if (stream->kind->mode == MODE_PIPE)
        return -ESPIPE;
    if (stream->kind->mode == MODE_CHARACTERS)
        return 0;
    const uint64_t target = (uint64_t)offset + (whence == SEEK_SET   ? 0
                                                : whence == SEEK_CUR ? stream->offset
                                                                     : stream->size);
    if (target > INT64_MAX)
        return -EINVAL;
    stream->offset = target;
    return (int64_t)target;
}

int32_t sys_lseek(uint32_t descriptor, int32_t offset, uint32_t whence)
{
    const int64_t result = seek(descriptor, offset, whence);

    return result > INT32_MAX ? -EOVERFLOW : (int32_t)result;
}

int32_t sys_llseek(uint32_t descriptor, int64_t offset, user_addr_t result, uint32_t whence)
{
    const int64_t target = seek(descriptor, offset, whence);

    return target < 0 ? (int32_t)target : give_user(result, &target, sizeof target);
}

struct poll_request {
    int32_t descriptor;
    uint16_t wanted, found;
};

static uint32_t events_of(const struct poll_request *request)
{
    const struct stream *stream = descriptor_stream((uint32_t)request->descriptor);

    if (!stream)
        return request->descriptor < 0 ? 0 : POLLNVAL;
    return (stream->kind->poll ? stream->kind->poll(stream) : POLLIN | POLLOUT) & (request->wanted | POLLERR | POLLHUP);
}

int32_t sys_poll(user_addr_t requests, uint32_t count, int32_t milliseconds)
{
    const uint64_t deadline = milliseconds < 0 ? 0 : cpu_cycles() + (uint64_t)milliseconds * cycles_per_ms;
    struct poll_request list[MAX_DESCRIPTORS];

    if (count > MAX_DESCRIPTORS)
        return -EINVAL;
    if (!copy_from_user(list, requests, count * sizeof *list))
        return -EFAULT;
    for (;;) {
        int32_t ready = 0;
        for (struct poll_request *request = list; request < list + count; request++) {
            request->found = (uint16_t)events_of(request);
            ready += request->found != 0;
        }
        if (ready || (deadline && cpu_cycles() >= deadline))
            return copy_to_user(requests, list, count * sizeof *list) ? ready : -EFAULT;
        if (wait_on(&pipe_event, deadline) == -ERESTART)
            return -EINTR;
    }
}
