/*
 * A library is sought where the loader will seek it, then anywhere in the tree, and then on the host. In the last two
 * cases it gets a name in /lib, which every loader searches.
 */
#include "tools/boot/libraries.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/script.h"
#include "tools/boot/needs.h"
#include "tools/cli/fail.h"

#define MULTIARCH_FOLDERS "/lib/i386-linux-gnu:/usr/lib/i386-linux-gnu"
#define COMMON_FOLDERS "/lib:/usr/lib"
#define HOST_FOLDERS MULTIARCH_FOLDERS ":/usr/i686-linux-gnu/lib:/lib32:/usr/lib32:" COMMON_FOLDERS

struct search {
    struct guest_tree *tree;
    const char *library_path;
    bool required;
    const struct member *loader;
    const char *loader_name;
};

/* A file of the host, mapped, and what it needs. */
struct object {
    char *bytes;
    size_t size;
    enum elf_verdict verdict;
    struct needs needs;
};

/* Only a regular file is opened, so that a pipe stays unread. */
static struct object object_open(const char *path)
{
    struct object object = {.verdict = ELF_NOT_ELF};
    struct stat status;
    const int file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;

    if (file < 0)
        return object;
    char *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ | PROT_WRITE, MAP_PRIVATE, file, 0);
    close(file);
    if (bytes != MAP_FAILED) {
        object = (struct object){.bytes = bytes, .size = (size_t)status.st_size};
        object.verdict = needs_read(bytes, object.size, &object.needs);
    }
    return object;
}

static void object_close(struct object *object)
{
    words_free(&object->needs.libraries);
    if (object->bytes)
        munmap(object->bytes, object->size);
}

static enum elf_verdict verdict_on(const char *path)
{
    struct object object = object_open(path);

    object_close(&object);
    return object.verdict;
}

static const char *base_name(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* Joins the next folder of a list to a name, or returns NULL. $ORIGIN stands for the folder of `origin`. */
static char *next_candidate(const char **list, const char *origin, const char *name)
{
    const char *folder = *list + strspn(*list, ":");
    const int length = (int)strcspn(folder, ":");
    const int variable = text_after(folder, "$ORIGIN") ? 7 : text_after(folder, "${ORIGIN}") ? 9 : 0;
    const int origin_length = variable ? (int)(base_name(origin) - origin) : 0;

    *list = folder + length;
    if (!length)
        return NULL;
    return format_string("%.*s%s%.*s/%s", origin_length, origin, variable ? "." : "", length - variable,
                         folder + variable, name);
}

/* Sets `*broken` at a link that leads nowhere: the host's file of that name must not stand in for it. */
static struct member *find_at(const struct search *search, const char *path, bool *broken)
{
    struct member *found = tree_find(search->tree, path, true);
    const bool loops = !found && errno == ELOOP;

    if (!found && (loops || tree_find(search->tree, path, false))) {
        if (search->required)
            fail("the guest's %s %s", path, loops ? "is a loop of links" : "is a link to nothing within --root");
        *broken = true;
    }
    return found && S_ISREG(found->mode) ? found : NULL;
}

static struct member *find_in_tree(const struct search *search, const char *folders, const char *origin,
                                   const char *name, bool *broken)
{
    struct member *found = NULL;

    for (char *path = NULL; !found && (path = next_candidate(&folders, origin, name)) != NULL; free(path)) {
        found = find_at(search, path, broken);
        found = found && verdict_on(found->source) != ELF_FOREIGN ? found : NULL;
    }
    return found;
}

static struct member *link_from_anywhere(const struct search *search, const char *name, const char *place)
{
    for (const struct member *member = search->tree->root.next; member; member = member->next) {
        struct member *found = strcmp(member->name, name) == 0 ? tree_find(search->tree, member->path, true) : NULL;
        if (!found || !S_ISREG(found->mode) || verdict_on(found->source) == ELF_FOREIGN)
            continue;
        char *target = format_string("/%s", found->path);
        tree_add(search->tree, place, S_IFLNK | 0777, target);
        free(target);
        return found;
    }
    return NULL;
}

static struct member *take_from_host(const struct search *search, const char *folders, const char *origin,
                                     const char *place)
{
    struct member *found = NULL;

    for (char *path = NULL; !found && (path = next_candidate(&folders, origin, base_name(place))) != NULL; free(path)) {
        const enum elf_verdict verdict = verdict_on(path);
        if (verdict != ELF_FOREIGN && verdict != ELF_NOT_ELF)
            found = tree_add(search->tree, place, S_IFREG | 0755, path);
    }
    return found;
}

/* A file from --root never steers the search on the host. */
static struct member *supply(const struct search *search, const struct member *user, const char *search_path,
                             const char *place)
{
    struct member *found = link_from_anywhere(search, base_name(place), place);

    if (!found && !user->in_root)
        found = take_from_host(search, search_path, user->source, place);
    return found ?: take_from_host(search, HOST_FOLDERS, "", place);
}

static struct member *find_library(const struct search *search, const struct member *user, const char *search_path,
                                   const char *name)
{
    bool broken = false;

    if (strchr(name, '/'))
        return find_at(search, name, &broken);
    char *folders = format_string("%s:%s:%s:" COMMON_FOLDERS, search->library_path, search_path,
                                  search->loader->in_root ? MULTIARCH_FOLDERS : "");
    char *origin = format_string("/%s", user->path), *place = format_string("/lib/%s", name);
    struct member *found = find_in_tree(search, folders, origin, name, &broken);

    if (!found && !broken)
        found = supply(search, user, search_path, place);
    free(place);
    free(origin);
    free(folders);
    return found;
}

static void add_libraries(const struct search *search, struct member *user, const struct needs *needs);

/* Checks what `user` needs, and goes on to what that needs. */
static void examine(const struct search *search, const struct member *user, const char *role, const char *name,
                    struct member *found)
{
    static const char *const faults[] = {[ELF_FOREIGN] = "is not for i386",
                                         [ELF_NOT_ELF] = "is not an ELF file",
                                         [ELF_CUT] = "is cut short; copy it again",
                                         [ELF_DAMAGED] = "is damaged; copy it again"};

    if (!found && search->required)
        fail("%s needs the %s %s, which is neither under --root nor in the host's i386 library folders", user->source,
             role, name);
    if (!found || found->examined)
        return;
    struct object object = object_open(found->source);
    if (object.verdict != ELF_FIT && search->required)
        fail("%s needs the %s %s, and %s %s", user->source, role, name, found->source, faults[object.verdict]);
    add_libraries(search, found, &object.needs);
    object_close(&object);
}

/* Both loaders answer to their own name, and musl's is its C library too. */
static bool is_loader(const struct search *search, const char *name)
{
    return strcmp(name, search->loader_name) == 0 ||
           (text_after(search->loader_name, "ld-musl") && text_after(name, "libc."));
}

static void add_libraries(const struct search *search, struct member *user, const struct needs *needs)
{
    user->examined = true;
    for (size_t i = 0; i < needs->libraries.count; i++) {
        const char *name = needs->libraries.word[i];
        if (!is_loader(search, name))
            examine(search, user, "library", name, find_library(search, user, needs->search_path ?: "", name));
    }
    /* glibc loads this one by itself, when a thread exits or is cancelled. */
    if (strcmp(user->name, "libc.so.6") == 0 && !user->in_root) {
        struct search optional = *search;
        optional.required = false;
        find_library(&optional, user, "", "libgcc_s.so.1");
    }
}

static void add_for_program(struct search *search, struct member *program, const struct needs *needs)
{
    bool broken = false;
    struct member *loader = find_at(search, needs->loader, &broken);

    if (!loader && !broken && *base_name(needs->loader))
        loader = supply(search, program, "", needs->loader);
    search->loader = loader;
    search->loader_name = base_name(needs->loader);
    examine(search, program, "loader", needs->loader, loader);
    if (loader)
        add_libraries(search, program, needs);
}

void libraries_add(struct guest_tree *tree, struct member *program, const char *library_path, bool required)
{
    struct search search = {.tree = tree, .library_path = library_path, .required = required};

    for (int scripts = 0; scripts <= MAX_SCRIPTS && program && S_ISREG(program->mode) && !program->examined;
         scripts++) {
        struct object object = object_open(program->source);
        char line[SCRIPT_LINE_BYTES] = {0};
        if (object.verdict == ELF_FIT && object.needs.loader)
            add_for_program(&search, program, &object.needs);
        if (object.bytes)
            memcpy(line, object.bytes, object.size < sizeof line ? object.size : sizeof line);
        object_close(&object);
        program = script_read(line) ? tree_find(tree, line, true) : NULL;
    }
}
