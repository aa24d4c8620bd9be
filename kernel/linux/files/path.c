#include "kernel/linux/files/path.h"

#include "common/text.h"
#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

struct own_nodes own_nodes;

/* Links never change, so a walk reads their targets where they lie. */
struct walk {
    const char *rest;                  /* of the path, or of the link being followed */
    const char *outer[MAX_PATH_LINKS]; /* what is left of those that led to it */
    uint32_t depth, links;
};

static struct node *descriptor_named(const struct file_context *asker, const char *name)
{
    uint32_t number = 0;

    for (const char *digit = name; *digit; digit++) {
        if (*digit < '0' || *digit > '9' || number >= MAX_DESCRIPTORS || (digit > name && !number))
            return NULL;
        number = number * 10 + (uint32_t)(*digit - '0');
    }
    const struct stream *stream = asker ? descriptors_at(&asker->descriptors, number) : NULL;
    return stream ? stream->node : NULL;
}

struct node *own_link_target(const struct file_context *asker, const struct place *place)
{
    if (place->node == own_nodes.program_link)
        return asker ? asker->program : NULL;
    return place->node == own_nodes.descriptor_link ? descriptor_named(asker, place->name) : NULL;
}

static const char *past_slashes(const char *path)
{
    while (*path == '/')
        path++;
    return path;
}

static void begin(struct walk *walk, struct node *start, const char *path, struct place *place)
{
    place->folder = place->node = *path == '/' ? root_folder : start;
    place->entry = NULL;
    place->name[0] = '\0';
    walk->rest = past_slashes(path);
}

/* Moves the place on by the walk's next name. Returns 0 or an error. */
static int32_t step(const struct file_context *asker, struct walk *walk, struct place *place)
{
    uint32_t length = 0;

    if (!place->node || !is_folder(place->node))
        return place->node ? -ENOTDIR : -ENOENT;
    for (; walk->rest[length] && walk->rest[length] != '/'; length++) {
        if (length == MAX_FILE_NAME)
            return -ENAMETOOLONG;
        place->name[length] = walk->rest[length];
    }
    place->name[length] = '\0';
    place->slash |= walk->rest[length] && !*past_slashes(walk->rest + length) && !walk->depth;
    walk->rest = past_slashes(walk->rest + length);

    place->folder = place->node;
    place->entry = entry_find(place->folder, place->name);
    if (place->entry)
        place->node = place->entry->node;
    else if (text_equal(place->name, ".."))
        place->node = folder_parent(place->folder);
    else if (!text_equal(place->name, "."))
        place->node = place->folder == own_nodes.descriptors && descriptor_named(asker, place->name)
                          ? own_nodes.descriptor_link
                          : NULL;
    return 0;
}

static int32_t follow(const struct file_context *asker, struct walk *walk, struct place *place)
{
    if (walk->links++ == MAX_PATH_LINKS)
        return -ELOOP;
    if (place->node == own_nodes.program_link || place->node == own_nodes.descriptor_link) {
        place->node = own_link_target(asker, place);
        place->entry = NULL;
        return place->node ? 0 : -ENOENT;
    }
    if (*walk->rest)
        walk->outer[walk->depth++] = walk->rest;
    begin(walk, place->folder, place->node->target, place);
    return 0;
}

static bool follows_last(enum last_link last, bool slash)
{
    return last == LINK_FOLLOWED || last == (slash ? LINK_KEPT : LINK_OPENED);
}

int32_t path_walk(const struct file_context *asker, struct node *start, const char *path, enum last_link last,
                  struct place *place)
{
    struct walk walk;
    int32_t error = *path ? 0 : -ENOENT;

    walk.depth = walk.links = 0;
    place->slash = false;
    begin(&walk, start, path, place);
    while (!error && (*walk.rest || walk.depth)) {
        if (!*walk.rest)
            walk.rest = walk.outer[--walk.depth];
        error = step(asker, &walk, place);
        if (!error && place->node && node_type(place->node) == S_IFLNK &&
            (*walk.rest || walk.depth || follows_last(last, place->slash)))
            error = follow(asker, &walk, place);
    }
    if (!error && (last == LINK_FOLLOWED || last == LINK_KEPT) && place->slash && place->node &&
        !is_folder(place->node))
        return -ENOTDIR;
    return error;
}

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
