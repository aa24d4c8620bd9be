#include "kernel/linux/files/transfer.h"

#include "kernel/layout.h"

/* The next run of bytes that lies within one piece and one page. */
static uint32_t next_part(struct transfer *transfer, uint32_t wanted)
{
    if (!wanted || !transfer->left)
        return 0;
    while (!transfer->piece->bytes)
        transfer->piece++;
    const uint32_t in_page = PAGE_SIZE - transfer->piece->buffer % PAGE_SIZE;
    return at_most(at_most(wanted, transfer->left), at_most(in_page, transfer->piece->bytes));
}

static void advance(struct transfer *transfer, uint32_t bytes)
{
    transfer->piece->buffer += bytes;
    transfer->piece->bytes -= bytes;
    transfer->left -= bytes;
    transfer->offset += bytes;
}

uint32_t transfer_give(struct transfer *transfer, const void *source, uint32_t bytes)
{
    uint32_t done = 0;

    for (uint32_t part = 0; (part = next_part(transfer, bytes - done)) != 0; done += part) {
        if (fill_user(transfer->piece->buffer, source ? (const uint8_t *)source + done : NULL, part) < 0)
            break;
        advance(transfer, part);
    }
    return done;
}

uint32_t transfer_take(struct transfer *transfer, void *target, uint32_t bytes)
{
    uint32_t done = 0;

    for (uint32_t part = 0; (part = next_part(transfer, bytes - done)) != 0; done += part) {
        if (!copy_from_user((uint8_t *)target + done, transfer->piece->buffer, part))
            break;
        advance(transfer, part);
    }
    return done;
}
