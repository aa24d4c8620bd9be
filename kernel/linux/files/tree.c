#include "kernel/linux/files/tree.h"

#include "kernel/image.h"
#include "kernel/linux/files/contents.h"
#include "kernel/linux/files/device.h"
#include "kernel/linux/files/in_place.h"
#include "kernel/linux/files/pipe.h"
#include "kernel/linux/files/raw.h"
#include "kernel/linux/files/walk.h"
#include "kernel/log.h"
#include "kernel/run.h"

struct node *standard_nodes[STANDARD_STREAMS];

static struct node *hard_links; /* a folder outside the tree, which names files by their identity in the archives */

static struct node *made(struct node *node)
{
    if (!node)
        refuse("RAM is too small for the files");
    return node;
}

/* Gives the node this name, in place of any other, and gives the caller's reference up. */
static struct node *put(struct node *folder, const char *name, struct node *node)
{
    struct entry *old = entry_find(folder, name);

    if (old && is_folder(old->node) && old->node->folder.entries.first)
        refuse("the files have both a folder and something else named '", name, "'");
    made(node && entry_add(folder, name, node) ? node : NULL);
    if (old)
        entry_remove(old);
    node_release(node);
    return node;
}

/* What a name in a folder leads to if that is a folder, or else NULL. */
static struct node *existing_folder(struct node *folder, const char *name)
{
    struct place place;

    if (path_walk(NULL, folder, name, LINK_FOLLOWED, &place) || !place.node)
        return NULL;
    return is_folder(place.node) ? place.node : NULL;
}

/* Makes the folders on the way to a path's last name, which it leaves in `name`. That is empty after a slash. */
static struct node *make_way(const char *path, char name[MAX_FILE_NAME + 1])
{
    struct node *folder = root_folder;
    uint32_t length = 0;

    for (const char *at = path; *at; at++) {
        if (*at != '/' && length == MAX_FILE_NAME)
            refuse("a name in a path can have at most 255 bytes: ", path);
        if (*at != '/') {
            name[length++] = *at;
        } else if (length) {
            name[length] = '\0';
            folder = existing_folder(folder, name) ?: put(folder, name, folder_create(0755));
            length = 0;
        }
    }
    name[length] = '\0';
    return folder;
}

/* Of the members that are one file, any one may have the bytes. */
static struct node *file_for(const struct archive_member *member, uint32_t permissions)
{
    char identity[24];
    struct text text = text_in(identity, sizeof identity);

    text_add_number(&text, member->identity);
    const struct entry *earlier = member->identity ? entry_find(hard_links, identity) : NULL;
    if (earlier && !member->size)
        return node_hold(earlier->node);

    struct node *file = earlier && !earlier->node->size ? node_hold(earlier->node) : made(file_create(permissions));
    const uint8_t *copy = in_place_copy(member);
    file->file.source = copy ?: member->bytes;
    file->file.in_place = copy != NULL;
    file->size = file->file.source_bytes = member->size;
    return member->identity && !earlier ? put(hard_links, identity, node_hold(file)) : file;
}

static void add_member(const struct archive_member *member)
{
    const uint32_t type = member->mode & S_IFMT, permissions = member->mode & PERMISSIONS;
    char name[MAX_FILE_NAME + 1];
    struct node *folder = make_way(member->name, name);
    const bool nameless = !*name || text_equal(name, ".") || text_equal(name, "..");

    if (text_length(member->name) >= MAX_PATH_BYTES || (type == S_IFLNK && member->size >= MAX_PATH_BYTES))
        refuse("a path or a link's target can have at most 4095 bytes; see '", name, "'");
    if (nameless && type != S_IFDIR)
        refuse("a file needs a name of 1 to 255 bytes; under GRUB, write 'module /PATH NAME'");
    if (type == S_IFREG) {
        put(folder, name, file_for(member, image_find(CONTROL_MODES) ? permissions : permissions | EXECUTABLE));
    } else if (type == S_IFLNK) {
        if (!member->size || !member->bytes[0])
            refuse("the link '", member->name, "' has no target");
        put(folder, name, link_create((const char *)member->bytes, member->size));
    } else if (type == S_IFIFO) {
        put(folder, name, pipe_create(permissions));
    } else if (!nameless) {
        (existing_folder(folder, name) ?: put(folder, name, folder_create(0)))->mode = S_IFDIR | permissions;
    }
}

/* NULL if the user's files have something else of that name. */
static struct node *usual_folder(struct node *parent, const char *name, uint32_t permissions)
{
    if (!parent)
        return NULL;
    return entry_find(parent, name) ? existing_folder(parent, name) : put(parent, name, folder_create(permissions));
}

static struct node *link_to(const char *target)
{
    return made(link_create(target, text_length(target)));
}

static void add_devices(struct node *folder, struct node *null)
{
    put(folder, "null", node_hold(null));
    put(folder, "zero", device_create(DEVICE_ZERO));
    put(folder, "full", device_create(DEVICE_FULL));
    put(folder, "random", device_create(DEVICE_RANDOM));
    put(folder, "urandom", device_create(DEVICE_URANDOM));
    put(folder, "fd", link_to("/proc/self/fd"));
    put(folder, "stdin", link_to("/proc/self/fd/0"));
    put(folder, "stdout", link_to("/proc/self/fd/1"));
    put(folder, "stderr", link_to("/proc/self/fd/2"));
    usual_folder(folder, "shm", 01777);
    if (options.raw)
        put(folder, "raw", raw_create());
}

static void add_usual_nodes(void)
{
    const struct image_file *input = image_find(CONTROL_STDIN);
    struct node *devices = usual_folder(root_folder, "dev", 0755);
    struct node *self = usual_folder(usual_folder(root_folder, "proc", 0555), "self", 0555);
    HELD_NODE struct node *null = made(device_create(DEVICE_NULL));

    usual_folder(root_folder, "tmp", 01777);
    if (devices)
        add_devices(devices, null);
    own_nodes = (struct own_nodes){link_to(""), made(folder_create(0500)), link_to("")};
    own_nodes.descriptor_link->links = 1;
    if (self) {
        put(self, "exe", node_hold(own_nodes.program_link));
        put(self, "fd", node_hold(own_nodes.descriptors));
    }
    standard_nodes[0] = input ? made(file_create(0444)) : node_hold(null);
    if (input) {
        standard_nodes[0]->file.source = input->bytes;
        standard_nodes[0]->size = standard_nodes[0]->file.source_bytes = input->size;
    }
    for (uint32_t number = 1; number < STANDARD_STREAMS; number++)
        standard_nodes[number] = made(console_create(number));
}

void tree_build(void)
{
    root_folder = made(folder_create(0755));
    root_folder->links = 2;
    hard_links = made(folder_create(0));
    image_each_member(add_member);
    LIST_EACH (entry, &hard_links->folder.entries, struct entry, in_folder)
        entry_remove(entry);
    node_release(hard_links);
    add_usual_nodes();
}

void tree_destroy(void)
{
    entries_remove_all();
    node_release(root_folder);
    node_release(own_nodes.program_link);
    node_release(own_nodes.descriptors);
    node_release(own_nodes.descriptor_link);
    for (uint32_t number = 0; number < STANDARD_STREAMS; number++)
        node_release(standard_nodes[number]);
}
