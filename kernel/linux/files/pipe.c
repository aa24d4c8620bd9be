/* Pipes: a ring of bytes in the kernel, with one stream at each end. */
#include "kernel/linux/files/descriptor.h"
#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

enum { PIPE_BYTES = 4 * PAGE_SIZE, ATOMIC_BYTES = PAGE_SIZE };

struct pipe {
    uint8_t *ring;
    uint32_t read, written; /* bytes so far */
    bool has_reader, has_writer;
    bool copying; /* a copy can sleep on a fault, and no other may start meanwhile */
};

struct wait_queue pipe_event;

static uint32_t filled(const struct pipe *pipe)
{
    return pipe->written - pipe->read;
}

/* Returns 0 after a sleep, or the error that ends the call. */
static int32_t await_change(const struct stream *stream)
{
    if (signal_is_pending())
        return -ERESTART;
    if (stream->flags & O_NONBLOCK && !stream->pipe->copying)
        return -EAGAIN;
    return wait_on(&pipe_event, 0);
}

/* Moves bytes, a page of the task's at a time. Returns how many, or -EFAULT if none. */
static int32_t move(struct pipe *pipe, user_addr_t buffer, uint32_t bytes, bool write)
{
    uint32_t *position = write ? &pipe->written : &pipe->read, done = 0;

    pipe->copying = true;
    while (done < bytes) {
        const uint32_t at = *position % PIPE_BYTES, in_page = PAGE_SIZE - (buffer + done) % PAGE_SIZE;
        uint32_t part = bytes - done < in_page ? bytes - done : in_page;
        part = part < PIPE_BYTES - at ? part : PIPE_BYTES - at;
        if (write ? !copy_from_user(pipe->ring + at, buffer + done, part)
                  : !copy_to_user(buffer + done, pipe->ring + at, part))
            break;
        *position += part;
        done += part;
    }
    pipe->copying = false;
    wake_all(&pipe_event);
    return done ? (int32_t)done : -EFAULT;
}

static int32_t pipe_read(struct stream *stream, struct transfer transfer)
{
    struct pipe *pipe = stream->pipe;

    while (pipe->copying || !filled(pipe)) {
        if (!pipe->copying && !pipe->has_writer)
            return 0;
        const int32_t error = await_change(stream);
        if (error)
            return error;
    }
    return move(pipe, transfer.buffer, transfer.bytes < filled(pipe) ? transfer.bytes : filled(pipe), false);
}

static int32_t pipe_write(struct stream *stream, struct transfer transfer)
{
    struct pipe *pipe = stream->pipe;
    const uint32_t least = transfer.bytes <= ATOMIC_BYTES ? transfer.bytes : 1;
    uint32_t done = 0;
    int32_t result = 0;

    while (done < transfer.bytes && result >= 0) {
        const uint32_t room = PIPE_BYTES - filled(pipe), left = transfer.bytes - done;
        if (!pipe->has_reader) {
            signal_raise(SIGPIPE, "it wrote to a pipe that has no reader");
            result = -EPIPE;
        } else if (pipe->copying || room < least) {
            result = await_change(stream);
        } else if ((result = move(pipe, transfer.buffer + done, left < room ? left : room, true)) > 0) {
            done += (uint32_t)result;
        }
    }
    return done ? (int32_t)done : result;
}

static uint32_t pipe_poll(const struct stream *stream)
{
    const struct pipe *pipe = stream->pipe;

    if (stream->flags & O_WRONLY)
        return (PIPE_BYTES - filled(pipe) >= ATOMIC_BYTES ? POLLOUT : 0U) | (pipe->has_reader ? 0U : POLLERR);
    return (filled(pipe) ? POLLIN : 0U) | (pipe->has_writer ? 0U : POLLHUP);
}

static void free_if_unused(struct pipe *pipe)
{
    if (!pipe->has_reader && !pipe->has_writer) {
        heap_free(pipe->ring, PIPE_BYTES);
        heap_free(pipe, sizeof *pipe);
    }
}

static void pipe_close(struct stream *stream)
{
    *(stream->flags & O_WRONLY ? &stream->pipe->has_writer : &stream->pipe->has_reader) = false;
    wake_all(&pipe_event);
    free_if_unused(stream->pipe);
}

static const struct stream_kind pipe_kind = {MODE_PIPE, pipe_read, pipe_write, pipe_poll, pipe_close};

int32_t sys_pipe2(user_addr_t descriptors, uint32_t flags)
{
    if (flags & ~(uint32_t)(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;
    struct pipe *pipe = heap_alloc(sizeof *pipe);
    if (!pipe)
        return -ENOMEM;

    int32_t ends[2] = {-ENOMEM, -ENOMEM};
    pipe->ring = heap_alloc(PIPE_BYTES);
    for (uint32_t end = O_RDONLY; pipe->ring && end <= O_WRONLY; end++)
        ends[end] = descriptor_open(&current_process()->files.descriptors,
                                    (struct stream){.kind = &pipe_kind, .flags = flags | end, .pipe = pipe});
    pipe->has_reader = ends[0] >= 0;
    pipe->has_writer = ends[1] >= 0;
    free_if_unused(pipe);

    const int32_t result = ends[0] < 0 ? ends[0] : ends[1] < 0 ? ends[1] : give_user(descriptors, ends, sizeof ends);
    for (size_t end = 0; result < 0 && end < 2; end++)
        sys_close((uint32_t)ends[end]);
    return result;
}
