/* Paths as the current process gives them: copied from its memory, and walked from one of its folders. */
#ifndef KERNEL_LINUX_FILES_PATH_H
#define KERNEL_LINUX_FILES_PATH_H

#include "kernel/linux/files/walk.h"

enum { AT_FDCWD = -100, AT_SYMLINK_NOFOLLOW = 0x100, AT_EMPTY_PATH = 0x1000 };

/* `HELD_PATH char *path = NULL` frees, at the end of the block, what path_take() or path_buffer() gave. */
#define HELD_PATH __attribute__((cleanup(path_free_at)))
void path_free_at(char *const *path);

/* MAX_PATH_BYTES of room, or NULL. */
char *path_buffer(void);

/* Copies a path from the task. Returns 0 or an error. */
int32_t path_take(user_addr_t address, char **path);

/* path_walk() from a descriptor or AT_FDCWD. */
int32_t path_find(int32_t from, const char *path, enum last_link last, struct place *place);

/* A reference to an existing node, or an error. `flags` may have AT_SYMLINK_NOFOLLOW and AT_EMPTY_PATH. */
int32_t path_hold(int32_t from, const char *path, uint32_t flags, struct node **node);

/* path_take() and path_hold(). */
int32_t path_hold_user(int32_t from, user_addr_t address, uint32_t flags, struct node **node);

/* Gives a node, which may be NULL for want of memory, the name of an empty place. Returns 0 or an error. */
int32_t place_fill(const struct place *place, struct node *node);

#endif
