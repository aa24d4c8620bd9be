/* From a path to the place that it names. `..` and links end at the root, like everything else. */
#ifndef KERNEL_LINUX_FILES_WALK_H
#define KERNEL_LINUX_FILES_WALK_H

#include "kernel/linux/files/context.h"
#include "kernel/linux/files/folder.h"

/* What to do when the last name is a link. */
enum last_link {
    LINK_FOLLOWED,
    LINK_KEPT,   /* unless a slash follows it */
    LINK_OPENED, /* followed unless a slash follows it, which the caller judges: a file may be made */
    LINK_ENTRY,  /* always kept, and the caller judges a slash: the entry is to be made or removed */
};

/* It holds no references, so it is good only until the next sleep. */
struct place {
    struct node *folder; /* in which the last name was looked up */
    struct node *node;   /* NULL if the name is not there */
    struct entry *entry; /* NULL too for `/`, `.`, `..` and a descriptor */
    bool slash;          /* the path ends in one */
    char name[MAX_FILE_NAME + 1];
};

/* Nodes of /proc/self, whose meaning depends on who asks. */
struct own_nodes {
    struct node *program_link;    /* exe */
    struct node *descriptors;     /* fd */
    struct node *descriptor_link; /* any name in fd */
};

extern struct own_nodes own_nodes;

/* What one of those two links leads to, for the place that names it. NULL for any other. */
struct node *own_link_target(const struct file_context *asker, const struct place *place);

/* Returns 0, even if only the last name is missing, or an error. It never sleeps. `asker` is NULL at boot. */
int32_t path_walk(const struct file_context *asker, struct node *start, const char *path, enum last_link last,
                  struct place *place);

#endif
