#include "kernel/linux/files/stream.h"

#include "kernel/linux/files/lock.h"

enum {
    KEPT_FLAGS = O_ACCMODE | O_APPEND | O_NONBLOCK | O_DSYNC | O_SYNC | O_DIRECT | O_LARGEFILE | O_DIRECTORY |
                 O_NOFOLLOW | O_NOATIME | O_PATH | O_TMPFILE
};

int32_t stream_open(struct node *node, uint32_t flags, struct stream **stream)
{
    HELD_STREAM struct stream *made = files_alloc(sizeof *made);

    if (!made)
        return -ENFILE;
    *made = (struct stream){.node = node_hold(node), .references = 1, .flags = flags & KEPT_FLAGS};
    const int32_t error = node->kind->open && !(flags & O_PATH) ? node->kind->open(made) : 0;
    *stream = error ? NULL : stream_hold(made);
    return error;
}

struct stream *stream_hold(struct stream *stream)
{
    if (stream)
        stream->references++;
    return stream;
}

void stream_release(struct stream *stream)
{
    if (!stream || --stream->references)
        return;
    HELD_NODE struct node *node = stream->node;

    node_wake(node, 0);
    locks_release(node, stream);
    if (node->kind->close && !(stream->flags & O_PATH))
        node->kind->close(stream);
    files_free(stream, sizeof *stream);
}

void stream_release_at(struct stream *const *stream)
{
    stream_release(*stream);
}

uint32_t stream_events(const struct stream *stream)
{
    return stream->node->kind->poll ? stream->node->kind->poll(stream) : READABLE | WRITABLE;
}

int32_t stream_wait(const struct stream *stream)
{
    return stream->flags & O_NONBLOCK ? -EAGAIN : wait_on(&stream->node->watchers, 0);
}
