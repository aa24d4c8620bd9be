/* Making, removing and moving names. Each call copies its paths first, and from then on does not sleep. */
#include "common/text.h"
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/contents.h"
#include "kernel/linux/files/pipe.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

enum { AT_SYMLINK_FOLLOW = 0x400, RENAME_NOREPLACE = 1, RENAME_EXCHANGE = 2, RENAME_WHITEOUT = 4 };

static int32_t find_empty(int32_t from, const char *path, bool for_folder, struct place *place)
{
    const int32_t error = path_find(from, path, LINK_ENTRY, place);

    if (error)
        return error;
    if (place->node)
        return -EEXIST;
    return place->slash && !for_folder ? -ENOENT : 0;
}

/* Names a new node, and gives the caller's reference up. */
static int32_t fill_with(const struct place *place, struct node *made)
{
    HELD_NODE struct node *node = made;

    return place_fill(place, node);
}

int32_t sys_mkdirat(int32_t from, user_addr_t address, uint32_t mode)
{
    HELD_PATH char *path = NULL;
    struct place place;
    const int32_t error = path_take(address, &path) ?: find_empty(from, path, true, &place);

    return error ?: fill_with(&place, folder_create(new_permissions(mode & 01777)));
}

int32_t sys_mknodat(int32_t from, user_addr_t address, uint32_t mode)
{
    const uint32_t type = mode & S_IFMT ?: S_IFREG;
    HELD_PATH char *path = NULL;
    struct place place;

    if (type == S_IFCHR || type == S_IFBLK || type == S_IFSOCK) {
        unsupported_flag("a device or a socket");
        return -EPERM;
    }
    if (type != S_IFREG && type != S_IFIFO)
        return type == S_IFDIR ? -EPERM : -EINVAL;
    const int32_t error = path_take(address, &path) ?: find_empty(from, path, false, &place);
    return error ?: fill_with(&place, (type == S_IFIFO ? pipe_create : file_create)(new_permissions(mode)));
}

int32_t sys_symlinkat(user_addr_t target_address, int32_t from, user_addr_t address)
{
    HELD_PATH char *target = NULL, *path = NULL;
    struct place place;
    int32_t error = path_take(target_address, &target) ?: *target ? path_take(address, &path) : -ENOENT;

    error = error ?: find_empty(from, path, false, &place);
    return error ?: fill_with(&place, link_create(target, text_length(target)));
}

int32_t sys_linkat(int32_t old_from, user_addr_t old_address, int32_t from, user_addr_t address, uint32_t flags)
{
    const uint32_t how = (flags & AT_EMPTY_PATH) | (flags & AT_SYMLINK_FOLLOW ? 0U : AT_SYMLINK_NOFOLLOW);
    HELD_PATH char *path = NULL;
    HELD_NODE struct node *node = NULL;
    struct place place;

    if (flags & ~(uint32_t)(AT_SYMLINK_FOLLOW | AT_EMPTY_PATH))
        return -EINVAL;
    int32_t error = path_hold_user(old_from, old_address, how, &node) ?: path_take(address, &path);
    error = error ?: find_empty(from, path, false, &place);
    if (error || is_folder(node))
        return error ?: -EPERM;
    if (!entry_of(node) && !(node_type(node) == S_IFREG && node->file.linkable))
        return node_type(node) == S_IFREG ? -ENOENT : -EXDEV;
    error = place_fill(&place, node);
    if (!error && node_type(node) == S_IFREG)
        node->file.linkable = false;
    return error;
}

static void remove_noted(struct entry *entry)
{
    node_note_write(entry->folder);
    node_note_change(entry->node);
    entry_remove(entry);
}

static int32_t check_rmdir(const struct place *place)
{
    if (!is_folder(place->node))
        return -ENOTDIR;
    if (!*place->name || text_equal(place->name, "."))
        return *place->name ? -EINVAL : -EBUSY;
    return !place->entry || place->node->folder.entries.first ? -ENOTEMPTY : 0;
}

static int32_t check_unlink(const struct place *place)
{
    if (is_folder(place->node))
        return -EISDIR;
    if (place->slash)
        return -ENOTDIR;
    return place->entry ? 0 : -EPERM;
}

int32_t sys_unlinkat(int32_t from, user_addr_t address, uint32_t flags)
{
    HELD_PATH char *path = NULL;
    struct place place;

    if (flags & ~(uint32_t)AT_REMOVEDIR)
        return -EINVAL;
    int32_t error = path_take(address, &path) ?: path_find(from, path, LINK_ENTRY, &place);
    if (error || !place.node)
        return error ?: -ENOENT;
    error = flags & AT_REMOVEDIR ? check_rmdir(&place) : check_unlink(&place);
    if (!error)
        remove_noted(place.entry);
    return error;
}

static bool lies_within(struct node *folder, const struct node *outer)
{
    while (folder && folder != outer && folder != root_folder)
        folder = folder_parent(folder);
    return folder == outer;
}

/* The errors, in Linux's order. */
static int32_t check_rename(const struct place *old, const struct place *new, uint32_t flags)
{
    const bool exchange = flags & RENAME_EXCHANGE;

    if (old->node && !old->entry)
        return -EBUSY;
    if (new->node && !new->entry)
        return flags & RENAME_NOREPLACE ? -EEXIST : -EBUSY;
    if (!old->node || (exchange && !new->node))
        return -ENOENT;
    if (flags & RENAME_NOREPLACE && new->node)
        return -EEXIST;
    if ((old->slash && !is_folder(old->node)) || (new->slash && !is_folder(exchange ? new->node : old->node)))
        return -ENOTDIR;
    if (lies_within(new->folder, old->node))
        return -EINVAL;
    if (new->node && lies_within(old->folder, new->node))
        return exchange ? -EINVAL : -ENOTEMPTY;
    if (!new->node || new->node == old->node || exchange)
        return 0;
    if (is_folder(old->node) != is_folder(new->node))
        return is_folder(old->node) ? -ENOTDIR : -EISDIR;
    return is_folder(new->node) && new->node->folder.entries.first ? -ENOTEMPTY : 0;
}

/* The new names are made before the old ones go, so a failure changes nothing. */
static int32_t move(const struct place *old, const struct place *new, bool exchange)
{
    struct entry *swapped = exchange ? entry_add(old->folder, old->name, new->node) : NULL;
    const int32_t error = exchange && !swapped ? -ENOSPC : place_fill(new, old->node);

    if (error && swapped)
        entry_remove(swapped);
    if (error)
        return error;
    remove_noted(old->entry);
    if (new->entry)
        remove_noted(new->entry);
    return 0;
}

int32_t sys_renameat2(int32_t old_from, user_addr_t old_address, int32_t from, user_addr_t address, uint32_t flags)
{
    HELD_PATH char *old_path = NULL, *path = NULL;
    struct place old, new;

    if (flags > RENAME_EXCHANGE)
        return flags & RENAME_WHITEOUT ? unsupported_flag("RENAME_WHITEOUT") : -EINVAL;
    int32_t error = path_take(old_address, &old_path);
    const int32_t second_error = path_take(address, &path);
    error = error ?: path_find(old_from, old_path, LINK_ENTRY, &old);
    error = error ?: second_error ?: path_find(from, path, LINK_ENTRY, &new);
    error = error ?: check_rename(&old, &new, flags);
    return error || old.node == new.node ? error : move(&old, &new, flags & RENAME_EXCHANGE);
}

static const char *kind_of_nameless(const struct node *node)
{
    if (node_type(node) == S_IFIFO)
        return "pipe";
    if (node_type(node) == S_IFSOCK)
        return "socket";
    return node_type(node) ? "deleted" : "anon_inode";
}

/* What /proc/self/exe or a link in /proc/self/fd says. Returns its length, or an error. */
static int32_t spell_own_link(const struct node *node, char path[MAX_PATH_BYTES])
{
    const int32_t length = node_path(node, path);

    if (length != -ENOENT)
        return length;
    struct text text = text_in(path, MAX_PATH_BYTES);
    text_add(&text, kind_of_nameless(node));
    text_add(&text, ":[");
    text_add_number(&text, node->number);
    text_add(&text, "]");
    return (int32_t)text.length;
}

int32_t sys_readlinkat(int32_t from, user_addr_t address, user_addr_t buffer, int32_t size)
{
    HELD_PATH char *path = NULL;
    HELD_NODE struct node *link = NULL;
    struct place place;
    int32_t result = size > 0 ? path_take(address, &path) : -EINVAL;

    result = result ?: path_hold(from, path, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH, &link);
    if (result || node_type(link) != S_IFLNK)
        return result ?: *path ? -EINVAL : -ENOENT;
    const struct node *own =
        path_find(from, path, LINK_KEPT, &place) ? NULL : own_link_target(&current_process()->files, &place);
    result = own ? spell_own_link(own, path) : (int32_t)link->size;
    if (result <= 0)
        return result ?: -ENOENT;
    size = result < size ? result : size;
    return give_user(buffer, own ? path : link->target, (size_t)size) ?: size;
}
