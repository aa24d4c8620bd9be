#include "tools/boot/tree.h"

#include <errno.h>
#include <fts.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/cli/fail.h"

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct member *)a)->name, ((const struct member *)b)->name);
}

static void keep(void *member)
{
    (void)member;
}

void tree_init(struct guest_tree *tree)
{
    static char empty[] = "";

    tree->root = (struct member){.path = empty, .name = empty, .mode = S_IFDIR, .parent = &tree->root};
    tree->last = &tree->root;
}

void tree_free(struct guest_tree *tree)
{
    tdestroy(tree->root.children, keep);
    for (struct member *member = tree->root.next, *next = NULL; member; member = next) {
        next = member->next;
        tdestroy(member->children, keep);
        free(member->path);
        free(member->source);
        free(member);
    }
}

static struct member *child_of(struct member *folder, const char *name)
{
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return name[1] ? folder->parent : folder;
    struct member *const *found = tfind(&(struct member){.name = name}, &folder->children, by_name);
    return found ? *found : NULL;
}

static struct member *add_child(struct guest_tree *tree, struct member *folder, const char *name, mode_t mode)
{
    struct member *member = allocate(1, sizeof *member);

    member->path = format_string("%s%s%s", folder->path, *folder->path ? "/" : "", name);
    member->name = member->path + strlen(member->path) - strlen(name);
    member->mode = mode;
    member->parent = folder;
    if (strlen(member->path) + 1 >= MAX_PATH_BYTES)
        fail("the path /%.100s... is too long: the guest's have at most %d bytes", member->path, MAX_PATH_BYTES - 1);
    if (!tsearch(member, &folder->children, by_name))
        give_up("out of memory");
    tree->last = tree->last->next = member;
    return member;
}

/* ---- Finding and adding ---- */

static struct member *failed(int error)
{
    errno = error;
    return NULL;
}

static struct member *walk(struct guest_tree *tree, struct member *at, const char *path, bool follow_last, int *links)
{
    at = *path == '/' ? &tree->root : at;
    for (path += strspn(path, "/"); at && *path;) {
        char name[MAX_FILE_NAME + 1] = {0};
        const size_t length = strcspn(path, "/");
        if (length > MAX_FILE_NAME || !S_ISDIR(at->mode))
            return failed(length > MAX_FILE_NAME ? ENAMETOOLONG : ENOTDIR);
        memcpy(name, path, length);
        path += length + strspn(path + length, "/");

        struct member *found = child_of(at, name);
        const bool follow = found && S_ISLNK(found->mode) && (*path || follow_last);
        if (!found || (follow && ++*links > MAX_PATH_LINKS))
            return failed(found ? ELOOP : ENOENT);
        at = follow ? walk(tree, at, found->source, true, links) : found;
    }
    return at;
}

struct member *tree_find(struct guest_tree *tree, const char *path, bool follow_last)
{
    int links = 0;

    return walk(tree, &tree->root, path, follow_last, &links);
}

__attribute__((nonnull(1))) struct member *tree_add(struct guest_tree *tree, const char *path, mode_t mode,
                                                    const char *source)
{
    struct member *folder = &tree->root;
    char *copy = format_string("%s", path), *rest = copy, *name = strsep(&rest, "/");

    for (; rest; name = strsep(&rest, "/")) {
        int links = 0;
        if (*name && strlen(name) <= MAX_FILE_NAME && !child_of(folder, name))
            add_child(tree, folder, name, S_IFDIR | 0755);
        folder = walk(tree, folder, name, true, &links);
        if (!folder || !S_ISDIR(folder->mode))
            fail("the guest needs %s, but there '%s' is no folder", path, name);
    }
    struct member *member = child_of(folder, name);
    if (!*name || (member && S_ISDIR(member->mode)))
        fail("%s would be '%s' in the guest, and that is a folder", source, path);
    member = member ?: add_child(tree, folder, name, mode);
    free(member->source);
    member->source = format_string("%s", source);
    member->mode = mode;
    member->in_root = member->examined = false;
    member->host = (struct host_file){0};
    free(copy);
    return member;
}

/* ---- Reading the host's folder ---- */

struct reading {
    struct guest_tree *tree;
    const char *folder;
    size_t files, folders;
};

static char *target_of(const FTSENT *entry)
{
    char target[MAX_PATH_BYTES];
    const ssize_t length = readlink(entry->fts_accpath, target, sizeof target - 1);

    if (length <= 0)
        fail("cannot read the link %s: %s", entry->fts_path, strerror(errno));
    return format_string("%.*s", (int)length, target);
}

static void take_entry(struct reading *reading, FTSENT *entry)
{
    const struct stat *status = entry->fts_statp;
    const bool folder = S_ISDIR(status->st_mode);

    if (!folder && !S_ISREG(status->st_mode) && !S_ISLNK(status->st_mode) && !S_ISFIFO(status->st_mode)) {
        warning("%s is a device or a socket, and is left out of the guest's files", entry->fts_path);
        return;
    }
    if (++*(folder ? &reading->folders : &reading->files) > MAX_TREE_FILES)
        fail("--root %s has too many %s: the guest takes at most %d", reading->folder, folder ? "folders" : "files",
             MAX_TREE_FILES);
    if (entry->fts_namelen > MAX_FILE_NAME)
        fail("the name of %s is too long: the guest's have at most %d bytes", entry->fts_path, MAX_FILE_NAME);

    struct member *member = add_child(reading->tree, entry->fts_parent->fts_pointer ?: &reading->tree->root,
                                      entry->fts_name, status->st_mode);
    if (strncmp(member->path, CONTROL_PREFIX, strlen(CONTROL_PREFIX)) == 0)
        fail("--root cannot have %s: the guest keeps /%s for itself", entry->fts_path, CONTROL_PREFIX);
    member->in_root = true;
    member->host = (struct host_file){status->st_dev, status->st_ino, status->st_nlink};
    member->source = S_ISLNK(status->st_mode) ? target_of(entry) : format_string("%s", entry->fts_path);
    entry->fts_pointer = member;
}

static int in_order(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

void tree_read(struct guest_tree *tree, const char *folder)
{
    struct reading reading = {.tree = tree, .folder = folder};
    struct stat status;

    if (stat(folder, &status) != 0)
        fail("cannot read --root %s: %s", folder, strerror(errno));
    if (!S_ISDIR(status.st_mode))
        fail("--root %s is not a folder; --file takes single files", folder);
    tree->root.host = (struct host_file){status.st_dev, status.st_ino, 0};

    FTS *files = fts_open((char *[]){(char *)folder, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, in_order);
    if (!files)
        fail("cannot read --root %s: %s", folder, strerror(errno));
    for (FTSENT *entry = NULL; (entry = fts_read(files)) != NULL;) {
        const int kind = entry->fts_info;
        if (kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS || kind == FTS_DC)
            fail("cannot read %.200s%s: %s", entry->fts_path, entry->fts_pathlen > 200 ? "..." : "",
                 strerror(kind == FTS_DC ? ELOOP : entry->fts_errno));
        if (entry->fts_level != FTS_ROOTLEVEL && kind != FTS_DP)
            take_entry(&reading, entry);
    }
    if (errno)
        fail("cannot read --root %s: %s", folder, strerror(errno));
    fts_close(files);
}

/* ---- Writing the archive ---- */

/* A file with several names. The first one gets its bytes. */
struct linked {
    struct host_file host;
    uint32_t number;
};

static int by_inode(const void *a, const void *b)
{
    const struct host_file *first = a, *second = b;

    if (first->device != second->device)
        return first->device < second->device ? -1 : 1;
    return first->inode < second->inode ? -1 : first->inode > second->inode;
}

void tree_write(const struct guest_tree *tree, struct payload *payload)
{
    void *linked_files = NULL;
    uint32_t linked_count = 0;

    if (tree->root.host.inode)
        payload_add_bytes(payload, CONTROL_MODES, NULL, 0);
    for (const struct member *member = tree->root.next; member; member = member->next) {
        struct heading heading = {.name = member->path, .mode = member->mode};
        bool has_bytes = S_ISREG(member->mode);
        if (has_bytes && member->host.links > 1 && member->in_root) {
            struct linked *file = allocate(1, sizeof *file);
            *file = (struct linked){member->host, linked_count + 1};
            struct linked *const *first = tsearch(file, &linked_files, by_inode);
            if (!first)
                give_up("out of memory");
            heading.link_number = (*first)->number;
            has_bytes = *first == file;
            linked_count += has_bytes;
            if (!has_bytes)
                free(file);
        }
        heading.target = S_ISLNK(member->mode) ? member->source : NULL;
        if (has_bytes)
            payload_add_file(payload, &heading, member->source, !member->in_root);
        else
            payload_add_empty(payload, &heading);
    }
    tdestroy(linked_files, free);
}
