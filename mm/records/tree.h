/* A radix tree from numbers to pointers. A zeroed one is empty, and an empty one takes no memory. */
#ifndef MM_RECORDS_TREE_H
#define MM_RECORDS_TREE_H

#include <secondhand/types.h>

struct mm_tree {
    void *root;
    unsigned bits; /* that its keys can have. With none, `root` is the value of key 0 */
};

/* Where the value of a key is kept, or NULL. Once `bits` is not 0, each aligned run of 128 keys is one array. */
void *const *mm_tree_place(const struct mm_tree *tree, uintptr_t key);
void *mm_tree_find(const struct mm_tree *tree, uintptr_t key);

/* The first value from `*key` on and below `end`, whose key it leaves in `*key`; or NULL. */
void *mm_tree_next(const struct mm_tree *tree, uintptr_t *key, uintptr_t end);

/* For a key that has no value. False when metadata is short. */
bool mm_tree_insert(struct mm_tree *tree, uintptr_t key, void *value);
void mm_tree_remove(struct mm_tree *tree, uintptr_t key);

#endif
