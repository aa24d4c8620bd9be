/* A stream is an open node, with its flags and its offset. dup() and fork() share it. */
#ifndef KERNEL_LINUX_FILES_STREAM_H
#define KERNEL_LINUX_FILES_STREAM_H

#include "kernel/linux/files/node.h"
#include "kernel/linux/files/transfer.h"

enum {
    O_RDONLY = 0,
    O_WRONLY = 1,
    O_RDWR = 2,
    O_ACCMODE = 3,
    O_CREAT = 0100,
    O_EXCL = 0200,
    O_NOCTTY = 0400,
    O_TRUNC = 01000,
    O_APPEND = 02000,
    O_NONBLOCK = 04000,
    O_DSYNC = 010000,
    O_ASYNC = 020000,
    O_DIRECT = 040000,
    O_LARGEFILE = 0100000,
    O_DIRECTORY = 0200000,
    O_NOFOLLOW = 0400000,
    O_NOATIME = 01000000,
    O_CLOEXEC = 02000000,
    O_SYNC = 04000000,
    O_PATH = 010000000,
    O_TMPFILE = 020000000,
};

/* Flags for one call on a socket, from MSG_PEEK and MSG_NOSIGNAL. open() does not keep them. */
enum { ONLY_PEEK = 1 << 29, NO_SIGPIPE = 1 << 30 };

struct stream {
    struct node *node;
    uint32_t references, flags;
    uint64_t offset;
    struct sleep_lock moving; /* held while a call uses `offset` */
    uint32_t writers_seen;    /* of a named pipe, when this end was opened */
};

static inline bool may_read(uint32_t flags)
{
    return (flags & O_ACCMODE) == O_RDONLY || (flags & O_ACCMODE) == O_RDWR;
}

static inline bool may_write(uint32_t flags)
{
    return (flags & O_ACCMODE) == O_WRONLY || (flags & O_ACCMODE) == O_RDWR;
}

/* Makes a stream with one reference, or returns an error. It sleeps only for a named pipe. */
int32_t stream_open(struct node *node, uint32_t flags, struct stream **stream);

/* Both take NULL. The last release wakes the node's watchers, who can tell by `references`. */
struct stream *stream_hold(struct stream *stream);
void stream_release(struct stream *stream);

/* `HELD_STREAM struct stream *stream = ...` gives its reference up at the end of the block. */
#define HELD_STREAM __attribute__((cleanup(stream_release_at)))
void stream_release_at(struct stream *const *stream);

/* The POLL bits that hold now. */
uint32_t stream_events(const struct stream *stream);

/* Sleeps until the node may have become ready. Returns 0, or the error that ends the call. */
int32_t stream_wait(const struct stream *stream);

#endif
