/* Advisory locks: those of fcntl() on ranges of bytes, and those of flock(). The two families ignore each other. */
#ifndef KERNEL_LINUX_FILES_LOCK_H
#define KERNEL_LINUX_FILES_LOCK_H

#include "kernel/linux/files/node.h"

enum lock_type { F_RDLCK, F_WRLCK, F_UNLCK };

struct lock {
    const void *owner; /* a process's descriptors, or a stream */
    int32_t process;   /* its number, or -1 for a stream */
    bool whole;        /* of flock() */
    enum lock_type type;
    int64_t first, last;
    struct link in_node;
};

/* A lock of another owner that stands in the way, or NULL. */
const struct lock *lock_blocker(const struct node *node, const struct lock *wanted);

/* Takes, changes or gives up the owner's locks on that range. Returns 0, EAGAIN, EDEADLK, ENOLCK or ERESTART. */
int32_t lock_set(struct node *node, const struct lock *wanted, bool wait);

void locks_release(struct node *node, const void *owner);

#endif
