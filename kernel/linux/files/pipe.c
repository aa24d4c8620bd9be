/* A pipe is a ring of kernel pages, of which only those with unread bytes exist, and the one being written. */
#include "kernel/linux/files/pipe.h"

#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

enum { RING_PAGES = 2 * PIPE_BYTES / PAGE_SIZE, ATOMIC_BYTES = PAGE_SIZE };

struct pipe_end {
    uint32_t streams;
    uint32_t opens; /* so far */
    uint32_t bytes; /* so far */
};

/* It lasts while a stream has the node open. A copy can sleep on a fault, so each holds the node's lock. */
struct pipe {
    uint8_t *pages[RING_PAGES];
    struct pipe_end reading, writing;
    bool shut;
};

static uint32_t pipe_filled(const struct node *node)
{
    return node->pipe->writing.bytes - node->pipe->reading.bytes;
}

static uint32_t pipe_unread(const struct stream *stream)
{
    return pipe_filled(stream->node);
}

void pipe_shut(struct node *node)
{
    node->pipe->shut = true;
    node_wake(node, POLLHUP);
}

bool pipe_is_shut(const struct node *node)
{
    return node->pipe->shut;
}

static uint8_t **page_at(struct pipe *pipe, uint32_t position)
{
    return &pipe->pages[position / PAGE_SIZE % RING_PAGES];
}

static void free_page(uint8_t **page)
{
    files_free(*page, PAGE_SIZE);
    *page = NULL;
}

static int32_t drain(struct node *node, struct transfer *transfer, bool only_peek)
{
    uint32_t peeked = node->pipe->reading.bytes, done = 0;
    uint32_t *position = only_peek ? &peeked : &node->pipe->reading.bytes;

    for (uint32_t unread = 0; transfer->left && (unread = node->pipe->writing.bytes - *position) != 0;) {
        uint8_t **page = page_at(node->pipe, *position);
        const uint32_t at = *position % PAGE_SIZE;
        const uint32_t part = transfer_give(transfer, *page + at, at_most(PAGE_SIZE - at, unread));
        if (!part)
            break;
        *position += part;
        done += part;
        if (at + part == PAGE_SIZE && !only_peek)
            free_page(page);
    }
    return done_or(done, -EFAULT);
}

static int32_t fill(struct node *node, struct transfer *transfer)
{
    uint32_t *position = &node->pipe->writing.bytes, done = 0;

    while (pipe_filled(node) < PIPE_BYTES && transfer->left) {
        uint8_t **page = page_at(node->pipe, *position);
        const uint32_t at = *position % PAGE_SIZE, room = at_most(PAGE_SIZE - at, PIPE_BYTES - pipe_filled(node));
        *page = *page ?: files_alloc(PAGE_SIZE);
        const uint32_t part = *page ? transfer_take(transfer, *page + at, room) : 0;
        if (!part)
            return done_or(done, *page ? -EFAULT : -ENOMEM);
        *position += part;
        done += part;
    }
    return (int32_t)done;
}

/* Only a socket asks these two for no bytes. The first then waits until there are some. */
static int32_t pipe_read(struct stream *stream, struct transfer *transfer)
{
    struct node *node = stream->node;
    int32_t error = 0;

    while (!error) {
        if (!sleep_lock_take(&node->writing))
            return -EINTR;
        const bool had_bytes = pipe_filled(node);
        const int32_t result = had_bytes && transfer->left ? drain(node, transfer, stream->flags & ONLY_PEEK) : 0;
        sleep_lock_give(&node->writing);
        if (result > 0)
            node_wake(node, WRITABLE);
        if (had_bytes || !node->pipe->writing.streams || node->pipe->shut)
            return result;
        error = stream_wait(stream);
    }
    return error;
}

static int32_t broken(const struct stream *stream)
{
    if (!(stream->flags & NO_SIGPIPE))
        signal_raise(SIGPIPE, "it wrote to a pipe that has no reader");
    return -EPIPE;
}

static int32_t pipe_write(struct stream *stream, struct transfer *transfer)
{
    struct node *node = stream->node;
    const uint32_t bytes = transfer->left, least = bytes <= ATOMIC_BYTES ? bytes : 1;
    int32_t result = 0;

    do {
        if (!sleep_lock_take(&node->writing))
            return done_or(bytes - transfer->left, -EINTR);
        if (!node->pipe->reading.streams || node->pipe->shut)
            result = broken(stream);
        else
            result = PIPE_BYTES - pipe_filled(node) >= least ? fill(node, transfer) : 0;
        sleep_lock_give(&node->writing);
        if (result > 0)
            node_wake(node, READABLE);
        else if (!result && transfer->left)
            result = stream_wait(stream);
    } while (transfer->left && result >= 0);
    return done_or(bytes - transfer->left, result);
}

static uint32_t pipe_poll(const struct stream *stream)
{
    const struct pipe *pipe = stream->node->pipe;
    const uint32_t filled = pipe_filled(stream->node);
    uint32_t events = 0;

    /* A named pipe that has had no writer yet has not been hung up on. */
    if (may_read(stream->flags))
        events |= (filled ? READABLE : 0U) |
                  (!pipe->writing.streams && pipe->writing.opens != stream->writers_seen ? POLLHUP : 0U);
    if (may_write(stream->flags))
        events |= (PIPE_BYTES - filled >= ATOMIC_BYTES ? WRITABLE : 0U) | (pipe->reading.streams ? 0U : POLLERR);
    return events;
}

/* One end of a named pipe waits for the other to be opened. */
static int32_t await_other_end(const struct stream *stream)
{
    const struct pipe *pipe = stream->node->pipe;
    const struct pipe_end *other = may_read(stream->flags) ? &pipe->writing : &pipe->reading;
    const uint32_t opens = other->opens;
    int32_t error = 0;

    if (other->streams || !stream->node->names.first)
        return 0;
    if (stream->flags & O_NONBLOCK)
        return may_read(stream->flags) ? 0 : -ENXIO;
    while (!error && other->opens == opens)
        error = stream_wait(stream);
    return error;
}

static int32_t pipe_open(struct stream *stream)
{
    struct node *node = stream->node;
    const bool reads = may_read(stream->flags), writes = may_write(stream->flags);

    if (!reads && !writes)
        return -EINVAL;
    node->pipe = node->pipe ?: files_alloc(sizeof *node->pipe);
    if (!node->pipe)
        return -ENFILE;
    stream->writers_seen = node->pipe->writing.streams ? 0 : node->pipe->writing.opens;
    node->pipe->reading.streams += reads;
    node->pipe->reading.opens += reads;
    node->pipe->writing.streams += writes;
    node->pipe->writing.opens += writes;
    node_wake(node, 0);
    return await_other_end(stream);
}

static void pipe_close(struct stream *stream)
{
    struct pipe *pipe = stream->node->pipe;

    if (!pipe)
        return;
    pipe->reading.streams -= may_read(stream->flags);
    pipe->writing.streams -= may_write(stream->flags);
    if (!pipe->reading.streams != !pipe->writing.streams)
        node_wake(stream->node, POLLHUP | POLLERR);
    if (pipe->reading.streams || pipe->writing.streams)
        return;
    for (uint32_t index = 0; index < RING_PAGES; index++)
        free_page(&pipe->pages[index]);
    files_free(pipe, sizeof *pipe);
    stream->node->pipe = NULL;
}

const struct node_kind pipe_kind = {.open = pipe_open,
                                    .close = pipe_close,
                                    .read = pipe_read,
                                    .write = pipe_write,
                                    .poll = pipe_poll,
                                    .unread = pipe_unread};

struct node *pipe_create(uint32_t permissions)
{
    return node_create(&pipe_kind, S_IFIFO | permissions);
}

int32_t sys_pipe2(user_addr_t descriptors, uint32_t flags)
{
    if (flags & ~(uint32_t)(O_CLOEXEC | O_NONBLOCK))
        return flags & O_DIRECT ? unsupported_flag("O_DIRECT") : -EINVAL;
    HELD_NODE struct node *node = pipe_create(0600);
    if (!node)
        return -ENFILE;
    node->links = 1;
    return descriptor_open_pair(node, flags | O_RDONLY, node, flags | O_WRONLY, descriptors);
}
