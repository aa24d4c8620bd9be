/* Reading, writing and seeking. */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

enum { MOST_BYTES = 0x7ffff000, MOST_PIECES = 1024, FEW_PIECES = 8 };
enum { SEEK_SET, SEEK_CUR, SEEK_END, SEEK_DATA, SEEK_HOLE };

static bool has_offset(const struct node *node)
{
    return node_type(node) == S_IFREG || node_type(node) == S_IFBLK || is_folder(node);
}

static int32_t check_offset(const struct stream *stream, const uint64_t *offset)
{
    if (offset && *offset > INT64_MAX)
        return -EINVAL;
    if (!stream)
        return -EBADF;
    return offset && !has_offset(stream->node) && node_type(stream->node) != S_IFCHR ? -ESPIPE : 0;
}

static int32_t check_direction(const struct stream *stream, bool write)
{
    if (!(write ? may_write : may_read)(stream->flags))
        return -EBADF;
    return (write ? stream->node->kind->write : stream->node->kind->read) ? 0 : -EINVAL;
}

/* Whether a transfer of no bytes may fail: on a folder, on an eventfd, and to a socket. */
static bool checks_empty_transfer(const struct node *node, bool write)
{
    return is_folder(node) || !node_type(node) || (write && node_type(node) == S_IFSOCK);
}

static int32_t transfer_pieces(struct stream *stream, struct piece *pieces, uint32_t count, const uint64_t *offset,
                               bool write)
{
    struct node *node = stream->node;
    struct transfer transfer = {.piece = pieces};
    const bool moves = !offset && has_offset(node);

    for (const struct piece *piece = pieces; piece < pieces + count; piece++) {
        if (!user_range_is_valid(piece->buffer, piece->bytes))
            return -EFAULT;
        transfer.left += at_most(piece->bytes, MOST_BYTES - transfer.left);
    }
    if (!transfer.left && !checks_empty_transfer(node, write))
        return 0;
    if (moves && !sleep_lock_take(&stream->moving))
        return -EINTR;
    transfer.offset = offset ? *offset : stream->offset;
    int32_t result = -EINVAL;
    if (transfer.offset + transfer.left <= INT64_MAX)
        result = write ? node->kind->write(stream, &transfer) : node->kind->read(stream, &transfer);
    if (moves && result > 0)
        stream->offset = transfer.offset;
    if (moves)
        sleep_lock_give(&stream->moving);
    if (!write && result >= 0 && has_offset(node) && !(stream->flags & O_NOATIME))
        node_note_read(node);
    return result;
}

int32_t sys_transfer(uint32_t descriptor, user_addr_t buffer, uint32_t bytes, const uint64_t *offset, bool write)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    return check_offset(stream, offset) ?: check_direction(stream, write)
               ?: transfer_pieces(stream, &(struct piece){buffer, bytes}, 1, offset, write);
}

/* Returns 0 or an error. */
static int32_t take_pieces(struct piece *pieces, user_addr_t vector, uint32_t count, bool *empty)
{
    if (count && !copy_from_user(pieces, vector, count * sizeof *pieces))
        return -EFAULT;
    for (uint32_t index = 0; index < count; index++) {
        if (pieces[index].bytes > INT32_MAX)
            return -EINVAL;
        *empty &= !pieces[index].bytes;
    }
    return 0;
}

int32_t sys_transfer_vector(uint32_t descriptor, user_addr_t vector, uint32_t count, const uint64_t *offset, bool write)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);
    struct piece few[FEW_PIECES];
    bool empty = true;
    int32_t result = check_offset(stream, offset);

    if (result || count > MOST_PIECES)
        return result ?: -EINVAL;
    struct piece *pieces = count <= FEW_PIECES ? few : heap_alloc(count * sizeof *pieces);
    if (!pieces)
        return -ENOMEM;
    result = take_pieces(pieces, vector, count, &empty) ?: check_direction(stream, write);
    if (!result && !empty)
        result = transfer_pieces(stream, pieces, count, offset, write);
    if (pieces != few)
        heap_free(pieces, count * sizeof *pieces);
    return result;
}

/* Returns the new offset, or an error. A file counts as data from end to end. */
static int64_t seek_target(const struct stream *stream, int64_t offset, uint32_t whence)
{
    const struct node *node = stream->node;

    if (whence >= SEEK_END && is_folder(node))
        return -EINVAL;
    if (whence >= SEEK_DATA && (uint64_t)offset >= node->size)
        return -ENXIO;
    if (whence >= SEEK_DATA)
        return whence == SEEK_DATA ? offset : (int64_t)node->size;
    const uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? stream->offset : node->size;
    return base + (uint64_t)offset > INT64_MAX ? -EINVAL : (int64_t)(base + (uint64_t)offset);
}

static int64_t seek(uint32_t descriptor, int64_t offset, uint32_t whence)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream)
        return -EBADF;
    if (whence > SEEK_HOLE)
        return -EINVAL;
    if (!has_offset(stream->node))
        return node_type(stream->node) == S_IFIFO || node_type(stream->node) == S_IFSOCK ? -ESPIPE : 0;
    if (!sleep_lock_take(&stream->moving))
        return -EINTR;
    const int64_t target = seek_target(stream, offset, whence);
    if (target >= 0)
        stream->offset = (uint64_t)target;
    sleep_lock_give(&stream->moving);
    return target;
}

int32_t sys_lseek(uint32_t descriptor, int32_t offset, uint32_t whence)
{
    const int64_t result = seek(descriptor, offset, whence);

    return result > INT32_MAX ? -EOVERFLOW : (int32_t)result;
}

int32_t sys_llseek(uint32_t descriptor, int64_t offset, user_addr_t result, uint32_t whence)
{
    const int64_t target = seek(descriptor, offset, whence);

    return target < 0 ? (int32_t)target : give_user(result, &target, sizeof target);
}
