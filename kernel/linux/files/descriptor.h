/* Open files, and each task's table of descriptors. */
#ifndef KERNEL_LINUX_FILES_DESCRIPTOR_H
#define KERNEL_LINUX_FILES_DESCRIPTOR_H

#include "kernel/linux/files/file.h"
#include "kernel/linux/user.h"
#include "kernel/linux/wait.h"

enum { MAX_DESCRIPTORS = 64 };
enum {
    MODE_PIPE = 0010600,
    MODE_CHARACTERS = 0020666,
    MODE_DIRECTORY = 0040555,
    MODE_BLOCKS = 0060666,
    MODE_FILE = 0100555
};
enum { POLLIN = 1, POLLOUT = 4, POLLERR = 8, POLLHUP = 16, POLLNVAL = 32 };

struct stream;

/* One read or write. The range lies below USER_TOP, and is not empty. */
struct transfer {
    user_addr_t buffer;
    uint32_t bytes;
    uint64_t offset;
};

/* A kind of open file. `read` and `write` return a count or an error; `close` and `poll` are optional. */
struct stream_kind {
    uint32_t mode; /* as stat() reports it; a pipe cannot seek */
    int32_t (*read)(struct stream *stream, struct transfer transfer);
    int32_t (*write)(struct stream *stream, struct transfer transfer);
    uint32_t (*poll)(const struct stream *stream);
    void (*close)(struct stream *stream);
};

/* An open file, which dup() and fork() share. */
struct stream {
    const struct stream_kind *kind;
    uint32_t references, flags;
    uint64_t offset, size;
    union {
        const struct file *file;
        struct pipe *pipe;
        uint32_t console; /* 1 or 2 */
    };
};

struct descriptors {
    struct stream *streams[MAX_DESCRIPTORS];
    bool close_on_exec[MAX_DESCRIPTORS];
};

/* Opens a copy of `model` at the lowest free descriptor, and returns that or an error. */
int32_t descriptor_open(struct descriptors *table, struct stream model);

/* The current task's stream, or NULL. */
struct stream *descriptor_stream(uint32_t descriptor);

void descriptors_copy(struct descriptors *copy, const struct descriptors *table);
void descriptors_close_on_exec(struct descriptors *table);
void descriptors_close_all(struct descriptors *table);

int32_t sys_close(uint32_t descriptor);
int32_t sys_dup(uint32_t descriptor);
int32_t sys_dup2(uint32_t descriptor, uint32_t target);
int32_t sys_dup3(uint32_t descriptor, uint32_t target, uint32_t flags);
int32_t sys_fcntl(uint32_t descriptor, uint32_t command, uint32_t argument);

/* device.c */
extern const struct stream_kind file_kind, directory_kind, console_kind, null_kind, zero_kind;
void raw_disk_init(void);

/* What a path names, as a model for descriptor_open(). False when there is no such thing. */
bool stream_at(const char *path, struct stream *model);

/* pipe.c. poll() sleeps on `pipe_event`, as every reader and writer of a pipe does. */
extern struct wait_queue pipe_event;
int32_t sys_pipe2(user_addr_t descriptors, uint32_t flags);

#endif
