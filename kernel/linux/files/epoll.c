/*
 * epoll. Each watch waits in its node's queue, and a wake puts it on the epoll's pending list. A wait polls only that
 * list. A level-triggered watch that is ready goes back on it, and an edge-triggered one needs another wake.
 */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/signal/signal.h"
#include "kernel/linux/time/clock.h"

enum { EPOLL_CTL_ADD = 1, EPOLL_CTL_DEL, EPOLL_CTL_MOD };
enum { EPOLLEXCLUSIVE = 1 << 28, EPOLLONESHOT = 1 << 30, MOST_EVENTS = 128 };
#define EPOLLET 0x80000000U

struct event {
    uint32_t events, data[2];
};

/* It holds no reference to its stream, and ends when that is closed for good. */
struct watch {
    struct waiter waiter;
    struct node *owner;
    const struct stream *stream;
    uint32_t descriptor;
    struct event wanted;
    bool pending;
    struct link in_watches, in_pending;
};

struct epoll {
    struct list watches, pending;
};

static void set_pending(struct watch *watch, bool pending)
{
    if (pending && !watch->pending)
        list_append(&watch->owner->epoll->pending, &watch->in_pending);
    if (!pending && watch->pending)
        list_remove(&watch->owner->epoll->pending, &watch->in_pending);
    watch->pending = pending;
}

static void watch_remove(struct watch *watch)
{
    set_pending(watch, false);
    waiter_remove(&watch->waiter);
    list_remove(&watch->owner->epoll->watches, &watch->in_watches);
    files_free(watch, sizeof *watch);
}

static uint32_t events_of(const struct watch *watch)
{
    return stream_events(watch->stream) & watch->wanted.events;
}

static void announce_if_ready(struct watch *watch)
{
    if (!events_of(watch))
        return;
    set_pending(watch, true);
    node_wake(watch->owner, READABLE);
}

static void watch_notify(struct waiter *waiter)
{
    struct watch *watch = CONTAINER(waiter, struct watch, waiter);

    if (!watch->stream->references)
        watch_remove(watch);
    else if (watch->stream->node->events & watch->wanted.events)
        announce_if_ready(watch);
}

static uint32_t count_ready(const struct epoll *epoll, uint32_t most)
{
    uint32_t count = 0;

    LIST_EACH (watch, &epoll->pending, struct watch, in_pending)
        if (events_of(watch) && ++count == most)
            break;
    return count;
}

static uint32_t epoll_poll(const struct stream *stream)
{
    return count_ready(stream->node->epoll, 1) ? READABLE : 0;
}

static void epoll_discard(struct node *node)
{
    if (node->epoll)
        LIST_EACH (watch, &node->epoll->watches, struct watch, in_watches)
            watch_remove(watch);
    files_free(node->epoll, sizeof *node->epoll);
    node_free(node);
}

static const struct node_kind epoll_kind = {.poll = epoll_poll, .discard = epoll_discard};

int32_t sys_epoll_create1(uint32_t flags)
{
    if (flags & ~(uint32_t)O_CLOEXEC)
        return -EINVAL;
    HELD_NODE struct node *node = node_create(&epoll_kind, 0600);
    if (!node)
        return -ENOMEM;
    node->links = 1;
    node->epoll = files_alloc(sizeof *node->epoll);
    return node->epoll ? descriptor_open(node, flags | O_RDWR) : -ENOMEM;
}

static struct watch *watch_find(const struct node *owner, const struct stream *stream, uint32_t descriptor)
{
    LIST_EACH (waiter, &stream->node->watchers.waiters, struct waiter, in_queue) {
        struct watch *watch = waiter->notify == watch_notify ? CONTAINER(waiter, struct watch, waiter) : NULL;
        if (watch && watch->owner == owner && watch->stream == stream && watch->descriptor == descriptor)
            return watch;
    }
    return NULL;
}

static struct watch *watch_add(struct node *owner, const struct stream *stream, uint32_t descriptor)
{
    struct watch *watch = files_alloc(sizeof *watch);

    if (!watch)
        return NULL;
    *watch = (struct watch){.waiter.notify = watch_notify, .owner = owner, .stream = stream, .descriptor = descriptor};
    waiter_add(&stream->node->watchers, &watch->waiter);
    list_append(&owner->epoll->watches, &watch->in_watches);
    return watch;
}

/* An epoll may watch another that watches none. So there is no loop, and a wake does not recurse far. */
static bool would_nest_twice(const struct node *outer, const struct node *inner)
{
    LIST_EACH (watch, &inner->epoll->watches, struct watch, in_watches)
        if (watch->stream->node->kind == &epoll_kind)
            return true;
    LIST_EACH (waiter, &outer->watchers.waiters, struct waiter, in_queue)
        if (waiter->notify == watch_notify)
            return true;
    return false;
}

int32_t sys_epoll_ctl(uint32_t epoll, uint32_t operation, uint32_t descriptor, user_addr_t event)
{
    HELD_STREAM struct stream *owner = descriptor_hold(epoll), *stream = descriptor_hold(descriptor);
    struct event wanted = {0};

    if (operation != EPOLL_CTL_DEL && !copy_from_user(&wanted, event, sizeof wanted))
        return -EFAULT;
    if (!owner || !stream)
        return -EBADF;
    if (!stream->node->kind->poll)
        return -EPERM;
    if (owner->node->kind != &epoll_kind || owner == stream || operation < EPOLL_CTL_ADD || operation > EPOLL_CTL_MOD)
        return -EINVAL;
    if (operation == EPOLL_CTL_ADD && stream->node->kind == &epoll_kind && would_nest_twice(owner->node, stream->node))
        return -ELOOP;

    struct watch *watch = watch_find(owner->node, stream, descriptor);
    if ((operation == EPOLL_CTL_ADD) == (watch != NULL))
        return watch ? -EEXIST : -ENOENT;
    if (operation == EPOLL_CTL_MOD && (wanted.events | watch->wanted.events) & EPOLLEXCLUSIVE)
        return -EINVAL;
    if (operation == EPOLL_CTL_DEL) {
        watch_remove(watch);
        return 0;
    }
    watch = watch ?: watch_add(owner->node, stream, descriptor);
    if (!watch)
        return -ENOSPC;
    watch->wanted = wanted;
    watch->wanted.events |= POLLERR | POLLHUP;
    announce_if_ready(watch);
    return 0;
}

static uint32_t collect(struct epoll *epoll, struct event *events, uint32_t most)
{
    const struct link *last = epoll->pending.last;
    uint32_t count = 0;

    for (bool more = last; more && count < most;) {
        struct watch *watch = CONTAINER(epoll->pending.first, struct watch, in_pending);
        more = &watch->in_pending != last;
        set_pending(watch, false);
        if (!events_of(watch))
            continue;
        events[count] = watch->wanted;
        events[count++].events = events_of(watch);
        if (watch->wanted.events & EPOLLONESHOT)
            watch->wanted.events = 0;
        else
            set_pending(watch, !(watch->wanted.events & EPOLLET));
    }
    return count;
}

/* Returns how many events went. Their room is tried first, so that a bad buffer loses none that is reported only once.
 */
static int32_t deliver(struct epoll *epoll, user_addr_t result, uint32_t most)
{
    struct event events[MOST_EVENTS];
    const uint32_t ready = count_ready(epoll, most);
    const int32_t room = fill_user(result, NULL, ready * sizeof *events);

    if (ready && room < (int32_t)sizeof *events)
        return -EFAULT;
    const uint32_t count = collect(epoll, events, ready ? (uint32_t)room / sizeof *events : most);
    return give_user(result, events, count * sizeof *events) ?: (int32_t)count;
}

int32_t sys_epoll_pwait(uint32_t epoll, user_addr_t result, int32_t most, int32_t milliseconds, user_addr_t mask,
                        uint32_t mask_bytes)
{
    HELD_STREAM struct stream *stream = descriptor_hold(epoll);
    const uint64_t deadline = milliseconds < 0 ? 0 : deadline_after((uint64_t)milliseconds * NS_PER_MS);

    if (most <= 0 || (uint32_t)most > INT32_MAX / sizeof(struct event))
        return -EINVAL;
    if (!user_range_is_valid(result, (uint32_t)most * sizeof(struct event)))
        return -EFAULT;
    if (!stream || stream->node->kind != &epoll_kind)
        return stream ? -EINVAL : -EBADF;
    int32_t error = signal_mask_for_call(mask, mask_bytes);
    while (!error) {
        const int32_t count = deliver(stream->node->epoll, result, at_most(MOST_EVENTS, (uint32_t)most));
        if (count)
            return count;
        error = wait_on(&stream->node->watchers, deadline);
    }
    if (error == -ETIMEDOUT)
        return 0;
    return error == -ERESTART ? -EINTR : error;
}
