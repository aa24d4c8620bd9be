/* A node's locks are listed by their first byte. Those of one owner never overlap, and touch only if they differ. */
#include "kernel/linux/files/lock.h"

enum { LONGEST_CIRCLE = 16 };

/* A process that waits for another's lock. */
struct lock_wait {
    const struct node *node;
    const void *owner, *blocker;
    struct link in_waits;
};

static struct list waits;

const struct lock *lock_blocker(const struct node *node, const struct lock *wanted)
{
    LIST_EACH (lock, &node->locks, struct lock, in_node)
        if (lock->owner != wanted->owner && lock->whole == wanted->whole && lock->first <= wanted->last &&
            wanted->first <= lock->last && (lock->type == F_WRLCK || wanted->type == F_WRLCK))
            return lock;
    return NULL;
}

static const void *awaited_by(const void *owner)
{
    LIST_EACH (wait, &waits, struct lock_wait, in_waits)
        if (wait->owner == owner && wait->blocker)
            return wait->blocker;
    return NULL;
}

static bool would_deadlock(const void *owner, const void *blocker)
{
    for (uint32_t step = 0; blocker && blocker != owner && step < LONGEST_CIRCLE; step++)
        blocker = awaited_by(blocker);
    return blocker == owner;
}

static int32_t await_release(struct node *node, const struct lock *wanted, const struct lock *blocker)
{
    struct lock_wait wait = {.node = node, .owner = wanted->owner, .blocker = blocker->owner};

    if (wanted->process >= 0 && would_deadlock(wanted->owner, blocker->owner))
        return -EDEADLK;
    list_append(&waits, &wait.in_waits);
    const int32_t error = wait_on(&node->watchers, 0);
    list_remove(&waits, &wait.in_waits);
    return error;
}

/* Until a waiter has run and looked again, it waits for nobody. */
static void wake_waiters(struct node *node)
{
    LIST_EACH (wait, &waits, struct lock_wait, in_waits)
        if (wait->node == node)
            wait->blocker = NULL;
    node_wake(node, 0);
}

static void insert(struct node *node, struct lock *lock)
{
    struct link *before = node->locks.last;

    while (before && CONTAINER(before, struct lock, in_node)->first > lock->first)
        before = before->previous;
    if (!before) {
        list_prepend(&node->locks, &lock->in_node);
        return;
    }
    lock->in_node = (struct link){.next = before->next, .previous = before};
    *(before->next ? &before->next->previous : &node->locks.last) = &lock->in_node;
    before->next = &lock->in_node;
}

static void drop(struct node *node, struct lock *lock)
{
    list_remove(&node->locks, &lock->in_node);
    files_free(lock, sizeof *lock);
}

static bool is_own(const struct lock *lock, const struct lock *wanted)
{
    return lock->owner == wanted->owner && lock->whole == wanted->whole;
}

/* Takes a range out of its owner's locks. Fails, changing nothing, if one must be split and memory is short. */
static bool cut_out(struct node *node, const struct lock *range)
{
    LIST_EACH (lock, &node->locks, struct lock, in_node) {
        if (!is_own(lock, range) || lock->first > range->last || lock->last < range->first)
            continue;
        if (lock->last > range->last) {
            struct lock *rest = lock->first < range->first ? files_alloc(sizeof *rest) : lock;
            if (!rest)
                return false;
            if (rest == lock) {
                list_remove(&node->locks, &lock->in_node);
            } else {
                *rest = *lock;
                lock->last = range->first - 1;
            }
            rest->first = range->last + 1;
            insert(node, rest);
            break;
        }
        if (lock->first < range->first)
            lock->last = range->first - 1;
        else
            drop(node, lock);
    }
    return true;
}

static void absorb_neighbours(struct node *node, struct lock *added)
{
    LIST_EACH (lock, &node->locks, struct lock, in_node) {
        if (!is_own(lock, added) || lock->type != added->type)
            continue;
        if (lock->last == added->first - 1)
            added->first = lock->first;
        else if (lock->first - 1 == added->last)
            added->last = lock->last;
        else
            continue;
        drop(node, lock);
    }
}

int32_t lock_set(struct node *node, const struct lock *wanted, bool wait)
{
    const bool unlock = wanted->type == F_UNLCK;

    for (const struct lock *blocker = NULL; !unlock && (blocker = lock_blocker(node, wanted)) != NULL;) {
        const int32_t error = wait ? await_release(node, wanted, blocker) : -EAGAIN;
        if (error)
            return error;
    }
    struct lock *added = unlock ? NULL : files_alloc(sizeof *added);
    if ((!unlock && !added) || !cut_out(node, wanted)) {
        files_free(added, sizeof *added);
        return -ENOLCK;
    }
    if (added) {
        *added = *wanted;
        absorb_neighbours(node, added);
        insert(node, added);
    }
    wake_waiters(node);
    return 0;
}

void locks_release(struct node *node, const void *owner)
{
    if (!node->locks.first)
        return;
    LIST_EACH (lock, &node->locks, struct lock, in_node)
        if (lock->owner == owner)
            drop(node, lock);
    wake_waiters(node);
}
