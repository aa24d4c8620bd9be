/*
 * A node is a file, a folder, a link, a device, a pipe or a socket, apart from its names (folder.h) and from the
 * streams that have it open (stream.h). Each name and each stream holds a reference to it.
 *
 *   descriptor --> stream --> node <-- name <-- folder
 *                              |
 *                              +--> the pager's file, whose pages read(), write() and mappings share
 */
#ifndef KERNEL_LINUX_FILES_NODE_H
#define KERNEL_LINUX_FILES_NODE_H

#include <stddef.h>

#include "common/protocol.h"
#include "kernel/linux/abi.h"
#include "kernel/linux/wait.h"

/* A mode is one of these types, or none for an epoll or an eventfd, and the permission bits. */
enum {
    S_IFIFO = 0010000,
    S_IFCHR = 0020000,
    S_IFDIR = 0040000,
    S_IFBLK = 0060000,
    S_IFREG = 0100000,
    S_IFLNK = 0120000,
    S_IFSOCK = 0140000,
    S_IFMT = 0170000,
    S_ISUID = 04000,
    S_ISGID = 02000,
    PERMISSIONS = 07777,
    EXECUTABLE = 0111,
};

enum {
    POLLIN = 1,
    POLLPRI = 2,
    POLLOUT = 4,
    POLLERR = 8,
    POLLHUP = 0x10,
    POLLNVAL = 0x20,
    POLLRDNORM = 0x40,
    POLLWRNORM = 0x100,
    READABLE = POLLIN | POLLRDNORM,
    WRITABLE = POLLOUT | POLLWRNORM,
};

struct node;
struct stream;
struct transfer;

/* What can be done with a kind of node. Each function is optional. */
struct node_kind {
    int32_t (*open)(struct stream *stream); /* may sleep; `close` follows even if it fails */
    void (*close)(struct stream *stream);
    int32_t (*read)(struct stream *stream, struct transfer *transfer); /* a count, or an error */
    int32_t (*write)(struct stream *stream, struct transfer *transfer);
    uint32_t (*poll)(const struct stream *stream);   /* without it, the node is always ready */
    uint32_t (*unread)(const struct stream *stream); /* bytes, for FIONREAD */
    struct mm_file *(*pages)(struct node *node);     /* for mmap(); NULL when memory is short */
    void (*discard)(struct node *node);              /* in place of node_free(), which it must see to */
};

struct node {
    const struct node_kind *kind;
    uint32_t number, mode, owner, group;
    uint32_t references, links;
    uint64_t size;
    int64_t accessed, modified, changed; /* nanoseconds */
    struct list names;
    struct list locks;
    struct wait_queue watchers; /* woken when it becomes ready, or a lock on it is given up */
    uint32_t events;            /* what they are being woken for */
    struct sleep_lock writing;
    union {
        struct {
            const uint8_t *source; /* the bytes that it started with */
            uint32_t source_bytes;
            struct mm_file *pages; /* NULL until it is mapped or changed */
            uint32_t writers;      /* streams that may write it; they and the next exclude each other */
            uint32_t runners;      /* processes whose program it is */
            bool in_place;         /* `source` has whole pages of its own, and is mapped where it lies */
            bool altered;          /* it may differ from `source` */
            bool linkable;         /* made with O_TMPFILE, and not yet named */
        } file;
        struct {
            struct list entries;
            struct entry *cursor; /* where the last listing stopped */
            uint32_t last_position;
        } folder;
        char *target;    /* of a link */
        uint32_t device; /* major << 8 | minor */
        struct pipe *pipe;
        struct socket *socket;
        struct epoll *epoll;
        struct {
            uint64_t value;
            bool semaphore;
        } counter;
    };
};

static inline uint32_t node_type(const struct node *node)
{
    return node->mode & S_IFMT;
}

static inline bool is_folder(const struct node *node)
{
    return node_type(node) == S_IFDIR;
}

/* Kernel memory for nodes, names, streams, pipes and locks. */
void *files_alloc(size_t bytes);
void files_free(void *block, size_t bytes);

/*
 * The boot's nodes, whose times are 0, have all been made. From here on files_alloc() gives out at most half of the
 * memory that is free now, so that no task's files leave the pager without memory for its tables.
 */
void files_end_boot(void);

/* A node with one reference, or NULL. */
struct node *node_create(const struct node_kind *kind, uint32_t mode);
void node_free(struct node *node);

/* Both take NULL. */
struct node *node_hold(struct node *node);
void node_release(struct node *node);

/* `HELD_NODE struct node *node = ...` gives its reference up at the end of the block. */
#define HELD_NODE __attribute__((cleanup(node_release_at)))
void node_release_at(struct node *const *node);

/* Bring its times up to date. A read counts only after a change, as with Linux's relatime. */
void node_note_read(struct node *node);
void node_note_write(struct node *node);
void node_note_change(struct node *node);

static inline void node_wake(struct node *node, uint32_t events)
{
    node->events = events;
    wake_all(&node->watchers);
}

#endif
