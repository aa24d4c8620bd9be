/* The task's side of one read or write: its buffers, and how far the call has got in them. */
#ifndef KERNEL_LINUX_FILES_TRANSFER_H
#define KERNEL_LINUX_FILES_TRANSFER_H

#include "kernel/linux/user.h"

/* As readv() passes it. It lies below USER_TOP. */
struct piece {
    user_addr_t buffer;
    uint32_t bytes;
};

struct transfer {
    struct piece *piece; /* the rest of the current one, with the others behind it */
    uint32_t left;       /* bytes, in all pieces */
    uint64_t offset;     /* in the file; the copies below advance it */
};

/*
 * Copy up to `bytes` to the task, zeros if `source` is NULL, or from it. Both may sleep, and return how many bytes
 * went: fewer when the buffers end, or a bad page is met.
 */
uint32_t transfer_give(struct transfer *transfer, const void *source, uint32_t bytes);
uint32_t transfer_take(struct transfer *transfer, void *target, uint32_t bytes);

static inline uint32_t at_most(uint32_t bytes, uint64_t limit)
{
    return bytes < limit ? bytes : (uint32_t)limit;
}

/* A call that has moved something reports that, and leaves the error for the next call to meet. */
static inline int32_t done_or(uint32_t done, int32_t error)
{
    return done ? (int32_t)done : error;
}

#endif
