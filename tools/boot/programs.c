#include "tools/boot/programs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/boot/libraries.h"
#include "tools/cli/fail.h"
#include "tools/cli/nearest.h"

#define USUAL_LOADER "/lib/ld-linux.so.2"

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

static bool is_same_file(const struct member *member, const struct stat *status)
{
    return member->host.device == status->st_dev && member->host.inode == status->st_ino;
}

static bool is_single_file(const struct member *member)
{
    return member && !member->in_root && member->host.inode;
}

void programs_add_file(struct guest_files *files, const char *path)
{
    struct stat status;

    if (stat(path, &status) != 0)
        fail("cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        fail("%s is a folder; --file takes single files, and --root a tree", path);
    const struct member *earlier = tree_find(&files->tree, base_name(path), false);
    if (is_single_file(earlier) && is_same_file(earlier, &status))
        return;
    if (is_single_file(earlier))
        fail("%s and %s would both be /%s in the guest; rename one", earlier->source, path, base_name(path));
    if (files->single_files++ == MAX_FILES)
        fail("too many files: --file takes at most %d, programs included; --root takes more", MAX_FILES);
    tree_add(&files->tree, base_name(path), S_IFREG | 0755, strcmp(path, "-") == 0 ? "./-" : path)->host =
        (struct host_file){status.st_dev, status.st_ino, 1};
}

/* The rest of an absolute path after the last place where it passes through --root, or NULL. */
static char *rest_after_root(const struct guest_files *files, char *path)
{
    const char *rest = NULL;
    struct stat status;

    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        const char next = slash[1];
        slash[1] = '\0';
        const bool is_root = stat(path, &status) == 0 && is_same_file(&files->tree.root, &status);
        slash[1] = next;
        if (is_root)
            rest = text_after(slash, "/../") ? NULL : slash;
    }
    return rest ? format_string("%s", rest) : NULL;
}

/* The guest's path for a path of the host that lies in --root, or NULL. Links within the tree are the guest's. */
static char *place_in_root(const struct guest_files *files, const char *program)
{
    char *here = getcwd(NULL, 0), *whole = format_string("%s/%s", *program == '/' || !here ? "" : here, program);
    char *place = rest_after_root(files, whole), *real = place ? NULL : realpath(program, NULL);

    place = real ? rest_after_root(files, real) : place;
    free(real);
    free(whole);
    free(here);
    return place;
}

static char *search_guest(struct guest_files *files, const char *name)
{
    for (const char *folder = files->search_path; *folder; folder += strspn(folder, ":")) {
        const int length = (int)strcspn(folder, ":");
        char *path = format_string("%.*s%s%s", length, folder, length && folder[length - 1] == '/' ? "" : "/", name);
        const struct member *found = tree_find(&files->tree, path, true);
        if (found ? S_ISREG(found->mode) : errno == ELOOP)
            return path;
        free(path);
        folder += length;
    }
    return NULL;
}

/* A bare name is a --file, or on the guest's PATH, or built in. NULL leaves it to be a file in the host's folder. */
static char *find_bare(struct guest_files *files, const char *name)
{
    struct nearest nearest = {.word = name};
    struct stat status;

    if (is_single_file(tree_find(&files->tree, name, false)))
        return format_string("%s", name);
    char *found = files->root ? search_guest(files, name) : NULL;
    if (found)
        return found;
    nearest_offer_choices(&nearest, BUILTIN_TASKS);
    if (strcmp(nearest.best, name) == 0)
        return format_string("%s", name);
    if (stat(name, &status) == 0 && !S_ISDIR(status.st_mode))
        return NULL;
    for (const struct member *member = files->tree.root.next; member; member = member->next)
        if (!S_ISDIR(member->mode) && member->mode & S_IXUSR)
            nearest_offer(&nearest, member->name);
    if (!files->advice)
        files->advice = format_string("'%s' is neither a built-in task nor a file here, and %s%s", name,
                                      files->root ? "is not on the guest's PATH" : "PATH is not searched",
                                      nearest_hint(&nearest, ""));
    return format_string("%s", name);
}

static char *find_in_root(struct guest_files *files, const char *program)
{
    const bool may_be_guests = *program == '/' || access(program, F_OK) != 0;
    char *place = place_in_root(files, program);

    if (may_be_guests && !(place && tree_find(&files->tree, place, false)) &&
        (tree_find(&files->tree, program, false) || errno == ELOOP)) {
        free(place);
        place = format_string("%s", program);
    }
    if (place && !tree_find(&files->tree, place, true))
        fail("cannot find %s within --root %s: %s", place, files->root,
             errno == ELOOP                          ? "it is a loop of links"
             : tree_find(&files->tree, place, false) ? "it is a link to nothing there"
                                                     : strerror(errno));
    return place;
}

char *programs_add(struct guest_files *files, const char *program)
{
    if (!*program)
        fail("a program's name is empty");
    char *place = strchr(program, '/') ? NULL : find_bare(files, program);

    if (!place && files->root)
        place = find_in_root(files, program);
    if (!place) {
        programs_add_file(files, program);
        place = format_string("%s", base_name(program));
    }
    libraries_add(&files->tree, tree_find(&files->tree, place, true), files->library_path, true);
    return place;
}

/* A tree with a loader of its own is taken to be whole. */
void programs_finish(struct guest_files *files)
{
    const struct member *loader = tree_find(&files->tree, USUAL_LOADER, false), *last = files->tree.last;
    const bool whole = loader && loader->in_root;

    for (struct member *member = &files->tree.root; member != last;) {
        member = member->next;
        if (member->in_root ? !whole && member->mode & S_IXUSR : is_single_file(member))
            libraries_add(&files->tree, member, files->library_path, false);
    }
}
