/* eventfd: a counter that one thread adds to and another waits on. */
#include "kernel/linux/files/calls.h"

enum { EFD_SEMAPHORE = 1 };
#define LARGEST_COUNT (UINT64_MAX - 1)

static int32_t counter_read(struct stream *stream, struct transfer *transfer)
{
    struct node *node = stream->node;
    int32_t error = transfer->left < sizeof node->counter.value ? -EINVAL : 0;

    while (!error && !node->counter.value)
        error = stream_wait(stream);
    if (error)
        return error;
    const uint64_t taken = node->counter.semaphore ? 1 : node->counter.value;
    node->counter.value -= taken;
    node_wake(node, WRITABLE);
    return transfer_give(transfer, &taken, sizeof taken) == sizeof taken ? (int32_t)sizeof taken : -EFAULT;
}

static int32_t counter_write(struct stream *stream, struct transfer *transfer)
{
    struct node *node = stream->node;
    uint64_t added = 0;

    if (transfer->left < sizeof added)
        return -EINVAL;
    if (transfer_take(transfer, &added, sizeof added) < sizeof added)
        return -EFAULT;
    int32_t error = added > LARGEST_COUNT ? -EINVAL : 0;
    while (!error && added > LARGEST_COUNT - node->counter.value)
        error = stream_wait(stream);
    if (error)
        return error;
    node->counter.value += added;
    node_wake(node, READABLE);
    return sizeof added;
}

static uint32_t counter_poll(const struct stream *stream)
{
    const uint64_t value = stream->node->counter.value;

    return (value ? POLLIN : 0U) | (value < LARGEST_COUNT ? POLLOUT : 0U);
}

int32_t sys_eventfd2(uint32_t value, uint32_t flags)
{
    static const struct node_kind kind = {.read = counter_read, .write = counter_write, .poll = counter_poll};

    if (flags & ~(uint32_t)(EFD_SEMAPHORE | O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;
    HELD_NODE struct node *node = node_create(&kind, 0600);
    if (!node)
        return -ENOMEM;
    node->links = 1;
    node->counter.value = value;
    node->counter.semaphore = flags & EFD_SEMAPHORE;
    return descriptor_open(node, (flags & ~(uint32_t)EFD_SEMAPHORE) | O_RDWR);
}
