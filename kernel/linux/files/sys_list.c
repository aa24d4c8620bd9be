/* Listing a folder. A stream's offset is the position of the next name. */
#include "common/text.h"
#include "kernel/linux/files/calls.h"
#include "kernel/linux/process/process.h"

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
    const int32_t result = list_into(stream, buffer, at_most(bytes, INT32_MAX), wide);
    sleep_lock_give(&stream->moving);
    node_note_read(stream->node);
    return result;
}
