#include "kernel/linux/files/device.h"

#include "kernel/linux/files/stream.h"
#include "kernel/linux/random.h"
#include "kernel/log.h"
#include "kernel/scheduler.h"

enum { RECORD_BYTES = 512, MOST_RANDOM_BYTES = 32 << 20 };

static int32_t read_random(struct transfer *transfer)
{
    uint8_t bytes[256];
    uint32_t done = 0;

    while (transfer->left && done < MOST_RANDOM_BYTES) {
        const uint32_t part = at_most(sizeof bytes, transfer->left);
        random_fill(bytes, part);
        const uint32_t given = transfer_give(transfer, bytes, part);
        done += given;
        if (given < part)
            break;
    }
    return done_or(done, -EFAULT);
}

static int32_t device_read(struct stream *stream, struct transfer *transfer)
{
    const enum device device = stream->node->device;

    if (device == DEVICE_RANDOM || device == DEVICE_URANDOM)
        return read_random(transfer);
    return device == DEVICE_NULL ? 0 : done_or(transfer_give(transfer, NULL, transfer->left), -EFAULT);
}

static int32_t device_write(struct stream *stream, struct transfer *transfer)
{
    return stream->node->device == DEVICE_FULL ? -ENOSPC : (int32_t)transfer->left;
}

struct node *device_create(enum device device)
{
    static const struct node_kind kind = {.read = device_read, .write = device_write};
    struct node *node = node_create(&kind, S_IFCHR | 0666);

    if (node)
        node->device = device;
    return node;
}

static int32_t console_read(struct stream *stream, struct transfer *transfer)
{
    (void)stream, (void)transfer;
    return 0;
}

static int32_t console_write(struct stream *stream, struct transfer *transfer)
{
    uint8_t text[RECORD_BYTES];
    uint32_t done = 0;

    for (uint32_t part = 0; (part = transfer_take(transfer, text, sizeof text)) != 0; done += part) {
        log_begin("out");
        log_number("task", current->group->id);
        log_number("fd", stream->node->device);
        log_bytes("text", text, part);
        log_end();
    }
    return done_or(done, -EFAULT);
}

static uint32_t console_poll(const struct stream *stream)
{
    return may_write(stream->flags) ? WRITABLE : POLLHUP;
}

struct node *console_create(uint32_t number)
{
    static const struct node_kind kind = {.read = console_read, .write = console_write, .poll = console_poll};
    struct node *node = node_create(&kind, S_IFIFO | 0600);

    if (node) {
        node->device = number;
        node->links = 1;
    }
    return node;
}
