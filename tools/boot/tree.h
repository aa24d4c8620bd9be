/*
 * The guest's files, as the host gathers them: the tree of --root, single files, and libraries. Paths are the guest's,
 * and links are followed here as the guest will follow them, so that none leads to a file of the host.
 */
#ifndef TOOLS_BOOT_TREE_H
#define TOOLS_BOOT_TREE_H

#include <sys/stat.h>

#include "tools/boot/payload.h"

struct member {
    char *path; /* from the guest's root, with no slash before it */
    const char *name;
    mode_t mode;
    char *source;  /* a file's path on the host, or a link's target */
    bool in_root;  /* it came from --root */
    bool examined; /* what it needs has been found */
    struct host_file {
        dev_t device;
        ino_t inode;
        nlink_t links;
    } host;

    struct member *parent, *next;
    void *children; /* for tsearch() */
};

/* Zeros are not enough: start with tree_init(). The members follow `root` by `next`, each after its folder. */
struct guest_tree {
    struct member root, *last;
};

void tree_init(struct guest_tree *tree);
void tree_free(struct guest_tree *tree);

/* Takes in all that lies under a folder of the host. Fails on what cannot be read, and past the limits. */
void tree_read(struct guest_tree *tree, const char *folder);

/* The member at a path from the root, or NULL with errno set. */
struct member *tree_find(struct guest_tree *tree, const char *path, bool follow_last);

/* Adds a file of the host or a link, as `mode` says, and the folders on the way. It replaces anything but a folder. */
struct member *tree_add(struct guest_tree *tree, const char *path, mode_t mode, const char *source);

void tree_write(const struct guest_tree *tree, struct payload *payload);

#endif
