#include "kernel/linux/files/walk.h"

#include "common/text.h"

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
    else if (place->folder == own_nodes.descriptors && descriptor_named(asker, place->name))
        place->node = own_nodes.descriptor_link;
    else if (!text_equal(place->name, "."))
        place->node = NULL;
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
