/* Reading, writing, seeking and listing. */
#include "common/text.h"
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/contents.h"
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
    const int32_t result = transfer.offset + transfer.left > INT64_MAX
                               ? -EINVAL
                               : (write ? node->kind->write : node->kind->read)(stream, &transfer);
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
    if (whence >= SEEK_DATA)
        return (uint64_t)offset >= node->size ? -ENXIO : whence == SEEK_DATA ? offset : (int64_t)node->size;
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

/* ---- Listing a folder. The offset is the position of the next name. ---- */

struct listed {
    const struct node *node; /* NULL at the end */
    uint32_t position;
    char name[MAX_FILE_NAME + 1];
};

static void find_listed(struct node *folder, uint64_t position, struct listed *listed)
{
    const struct descriptors *table = &current_process()->files.descriptors;
    struct text name = text_in(listed->name, sizeof listed->name);

    listed->node = NULL;
    if (position < 2) {
        listed->node = position ? folder_parent(folder) : folder;
        text_add(&name, position ? ".." : ".");
    } else if (folder == own_nodes.descriptors) {
        while (position - 2 < table->count && !table->slots[position - 2].stream)
            position++;
        listed->node = position - 2 < table->count ? own_nodes.descriptor_link : NULL;
        text_add_number(&name, position - 2);
    } else {
        const struct entry *entry = entry_from(folder, position);
        listed->node = entry ? entry->node : NULL;
        position = entry ? entry->position : position;
        text_add(&name, entry ? entry->name : "");
    }
    listed->position = (uint32_t)position;
}

/* Writes a struct linux_dirent64, or the older kind, whose type is its last byte. Returns its length. */
static uint32_t spell_listed(const struct listed *listed, bool wide, uint8_t *record)
{
    const uint32_t word = wide ? 8 : 4, length = text_length(listed->name), next = listed->position + 1;
    const uint16_t bytes = (uint16_t)((2 * word + 2 + length + 2 + word - 1) / word * word);

    __builtin_memset(record, 0, bytes);
    __builtin_memcpy(record, &listed->node->number, sizeof(uint32_t));
    __builtin_memcpy(record + word, &next, sizeof next);
    __builtin_memcpy(record + 2 * word, &bytes, sizeof bytes);
    __builtin_memcpy(record + 2 * word + 2 + wide, listed->name, length);
    record[wide ? 2 * word + 2 : bytes - 1U] = (uint8_t)(node_type(listed->node) >> 12);
    return bytes;
}

static int32_t list_into(struct stream *stream, user_addr_t buffer, uint32_t bytes, bool wide)
{
    uint8_t record[MAX_FILE_NAME + 32];
    struct listed listed;
    uint32_t done = 0;

    for (;;) {
        find_listed(stream->node, stream->offset, &listed);
        if (!listed.node)
            return (int32_t)done;
        const uint32_t length = spell_listed(&listed, wide, record);
        if (length > bytes - done)
            return done_or(done, -EINVAL);
        if (!copy_to_user(buffer + done, record, length))
            return done_or(done, -EFAULT);
        done += length;
        stream->offset = listed.position + 1ULL;
    }
}

int32_t sys_getdents(uint32_t descriptor, user_addr_t buffer, uint32_t bytes, bool wide)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream || !is_folder(stream->node))
        return stream ? -ENOTDIR : -EBADF;
    if (!folder_parent(stream->node))
        return -ENOENT;
    if (!sleep_lock_take(&stream->moving))
        return -EINTR;
    const int32_t result = list_into(stream, buffer, at_most(bytes, MOST_BYTES), wide);
    sleep_lock_give(&stream->moving);
    node_note_read(stream->node);
    return result;
}
