/* Names. One hash table finds a name in any folder, and each folder lists its own in the order of their making. */
#ifndef KERNEL_LINUX_FILES_FOLDER_H
#define KERNEL_LINUX_FILES_FOLDER_H

#include "kernel/linux/files/node.h"

/* It holds a reference to its node and one to its folder. */
struct entry {
    struct node *folder, *node;
    struct entry *next_in_bucket;
    struct link in_folder, in_names;
    uint32_t position; /* in a listing; `.` and `..` have 0 and 1 */
    char name[];
};

extern struct node *root_folder;
extern const struct node_kind folder_kind, link_kind;

/* Nodes with one reference and no name, or NULL. */
struct node *folder_create(uint32_t permissions);
struct node *link_create(const char *target, uint32_t length);

struct entry *entry_find(const struct node *folder, const char *name);

/* NULL when memory is short. An older entry of that name is hidden, and the caller must remove it. */
struct entry *entry_add(struct node *folder, const char *name, struct node *node);
void entry_remove(struct entry *entry);

/* Removes every name of every folder. */
void entries_remove_all(void);

/* The folder's first entry at or after a position, or NULL. Each step of a listing takes constant time. */
const struct entry *entry_from(struct node *folder, uint64_t position);

/* The node's oldest name, or NULL. */
static inline const struct entry *entry_of(const struct node *node)
{
    return CONTAINER(node->names.first, struct entry, in_names);
}

/* The root is its own parent. A folder that has been removed has none. */
struct node *folder_parent(struct node *folder);

/* Spells a path to the node, and returns its length, -ENOENT if it has no name, or -ENAMETOOLONG. */
int32_t node_path(const struct node *node, char path[MAX_PATH_BYTES]);

#endif
