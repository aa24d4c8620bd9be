#include "mm/records/tree.h"

#include "mm/records/metadata.h"

enum { NODE_BITS = 7, CHILDREN = 1 << NODE_BITS };

struct node {
    void *children[CHILDREN];
    unsigned used;
};

void *const *mm_tree_place(const struct mm_tree *tree, uintptr_t key)
{
    void *const *place = &tree->root;

    if (key >> tree->bits)
        return NULL;
    for (unsigned bits = tree->bits; bits;) {
        const struct node *node = *place;
        if (!node)
            return NULL;
        bits -= NODE_BITS;
        place = &node->children[(key >> bits) % CHILDREN];
    }
    return place;
}

void *mm_tree_find(const struct mm_tree *tree, uintptr_t key)
{
    void *const *place = mm_tree_place(tree, key);

    return place ? *place : NULL;
}

static void *next_below(void *top, unsigned bits, uintptr_t *key, uintptr_t last)
{
    if (!bits)
        return top;
    const struct node *node = top;
    const uintptr_t prefix = *key >> bits;
    const unsigned shift = bits - NODE_BITS;
    const uintptr_t first_child = (*key >> shift) % CHILDREN;
    const uintptr_t last_child = prefix == last >> bits ? (last >> shift) % CHILDREN : CHILDREN - 1;

    for (uintptr_t child = first_child; child <= last_child; child++) {
        if (!node->children[child])
            continue;
        if (child != first_child)
            *key = (prefix * CHILDREN + child) << shift;
        void *value = next_below(node->children[child], shift, key, last);
        if (value)
            return value;
    }
    return NULL;
}

void *mm_tree_next(const struct mm_tree *tree, uintptr_t *key, uintptr_t end)
{
    return tree->root && *key < end && !(*key >> tree->bits) ? next_below(tree->root, tree->bits, key, end - 1) : NULL;
}

/* Sets or clears the value of a key. Makes the nodes that it needs, and frees those that are left empty. */
static bool store(void **place, unsigned bits, uintptr_t key, void *value)
{
    if (!bits) {
        *place = value;
        return true;
    }
    if (!*place && (*place = mm_alloc(sizeof(struct node))) == NULL)
        return false;
    struct node *node = *place;
    void **child = &node->children[(key >> (bits - NODE_BITS)) % CHILDREN];

    node->used -= *child != NULL;
    const bool stored = store(child, bits - NODE_BITS, key, value);
    node->used += *child != NULL;
    if (!node->used) {
        mm_free(node, sizeof *node);
        *place = NULL;
    }
    return stored;
}

bool mm_tree_insert(struct mm_tree *tree, uintptr_t key, void *value)
{
    for (; key >> tree->bits; tree->bits += NODE_BITS) {
        if (!tree->root)
            continue;
        struct node *above = mm_alloc(sizeof *above);
        if (!above)
            return false;
        above->children[0] = tree->root;
        above->used = 1;
        tree->root = above;
    }
    return store(&tree->root, tree->bits, key, value);
}

void mm_tree_remove(struct mm_tree *tree, uintptr_t key)
{
    store(&tree->root, tree->bits, key, NULL);
}
