#include "kernel/deadlines.h"

#include <stddef.h>

_Static_assert(offsetof(struct timer, siblings) == 0, "a link among siblings is also a pointer to its timer");

static void connect(struct timer_ring *left, struct timer_ring *right)
{
    left->next = right;
    right->previous = left;
}

/* Makes one tree of two, and returns its root. */
static inline struct timer *join(struct timer *one, struct timer *other)
{
    struct timer *parent = other->deadline < one->deadline ? other : one, *child = parent == one ? other : one;

    connect(&child->siblings, parent->children.next);
    connect(&parent->children, &child->siblings);
    return parent;
}

/* Joins the children in pairs, and then the pairs from the last to the first. That keeps the tree narrow. */
static struct timer *join_children(const struct timer *parent)
{
    struct timer_ring *next = parent->children.next, *pairs = NULL;

    while (next != &parent->children) {
        struct timer *tree = (struct timer *)next;
        next = next->next;
        if (next != &parent->children) {
            struct timer *second = (struct timer *)next;
            next = next->next;
            tree = join(tree, second);
        }
        tree->siblings.next = pairs;
        pairs = &tree->siblings;
    }
    struct timer *root = (struct timer *)pairs;
    for (next = pairs ? pairs->next : NULL; next;) {
        struct timer *tree = (struct timer *)next;
        next = next->next;
        root = join(root, tree);
    }
    return root;
}

void deadlines_add(struct deadlines *queue, struct timer *timer)
{
    connect(&timer->children, &timer->children);
    queue->first = queue->first ? join(queue->first, timer) : timer;
}

void deadlines_remove(struct deadlines *queue, struct timer *timer)
{
    if (timer == queue->first) {
        queue->first = join_children(timer);
    } else if (timer->children.next == &timer->children) {
        connect(timer->siblings.previous, timer->siblings.next);
    } else { /* its children take its place */
        connect(timer->siblings.previous, timer->children.next);
        connect(timer->children.previous, timer->siblings.next);
    }
    timer->children.next = NULL;
}
