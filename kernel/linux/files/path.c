#include "kernel/linux/files/path.h"

#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

void path_free_at(char *const *path)
{
    heap_free(*path, MAX_PATH_BYTES);
}

char *path_buffer(void)
{
    return heap_alloc(MAX_PATH_BYTES);
}

int32_t path_take(user_addr_t address, char **path)
{
    *path = path_buffer();
    const int32_t length = *path ? copy_string_from_user(*path, address, MAX_PATH_BYTES) : -ENOMEM;

    return length < 0 ? length : 0;
}

static struct node *node_at(int32_t from)
{
    const struct file_context *files = &current_process()->files;
    const struct stream *stream = descriptors_at(&files->descriptors, (uint32_t)from);

    return from == AT_FDCWD ? files->folder : stream ? stream->node : NULL;
}

int32_t path_find(int32_t from, const char *path, enum last_link last, struct place *place)
{
    if (*path && *path != '/' && !node_at(from))
        return -EBADF;
    return path_walk(&current_process()->files, node_at(from), path, last, place);
}

int32_t path_hold(int32_t from, const char *path, uint32_t flags, struct node **node)
{
    struct place place;

    if (!*path && flags & AT_EMPTY_PATH) {
        *node = node_hold(node_at(from));
        return *node ? 0 : -EBADF;
    }
    const int32_t error = path_find(from, path, flags & AT_SYMLINK_NOFOLLOW ? LINK_KEPT : LINK_FOLLOWED, &place);
    *node = error ? NULL : node_hold(place.node);
    return error || *node ? error : -ENOENT;
}

int32_t path_hold_user(int32_t from, user_addr_t address, uint32_t flags, struct node **node)
{
    HELD_PATH char *path = NULL;

    return path_take(address, &path) ?: path_hold(from, path, flags, node);
}

int32_t place_fill(const struct place *place, struct node *node)
{
    const bool is_new = node && !entry_of(node);

    if (!folder_parent(place->folder) || place->folder == own_nodes.descriptors)
        return -ENOENT;
    if (!node || !entry_add(place->folder, place->name, node))
        return -ENOSPC;
    if (is_new && place->folder->mode & S_ISGID) {
        node->group = place->folder->group;
        node->mode |= is_folder(node) ? S_ISGID : 0;
    }
    node_note_write(place->folder);
    node_note_change(node);
    return 0;
}
