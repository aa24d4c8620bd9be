#include "tools/report/search.h"

#include <string.h>
#include <unistd.h>

#include "tools/cli/installed.h"

static struct elf_choice choose(const char *word)
{
    const char *equals = access(word, F_OK) == 0 ? NULL : strchr(word, '=');

    if (equals)
        return (struct elf_choice){.name = format_string("%.*s", (int)(equals - word), word), .path = equals + 1};
    return (struct elf_choice){.name = format_string("%s", basename(word)), .path = word};
}

void search_start(struct elf_search *search, const struct words *files, const char *root)
{
    *search = (struct elf_search){.builtins = installed_file("user")};
    for (size_t i = 0; i < files->count; i++)
        *LIST_ADD(search->chosen) = choose(files->word[i]);
    tree_init(&search->root);
    if (root)
        tree_read(&search->root, root);
}

void search_free(struct elf_search *search)
{
    LIST_EACH (choice, search->chosen)
        free(choice->name);
    free(search->chosen.item);
    free(search->builtins);
    tree_free(&search->root);
}

/* A library goes by several names, as libz.so.1 is a link to libz.so.1.2.13. */
static bool is_short_for(const char *name, const char *longer)
{
    return strstr(name, ".so") && text_after(longer, name) && longer[strlen(name)] == '.';
}

const char *search_chosen(struct elf_search *search, const char *path)
{
    const char *name = basename(path), *found = NULL;

    LIST_EACH (choice, search->chosen) {
        if (strcmp(choice->name, name) == 0 || is_short_for(choice->name, name) || is_short_for(name, choice->name)) {
            choice->used = true;
            found = found ? found : choice->path;
        }
    }
    return found;
}

static const char *file_at(struct guest_tree *tree, const char *path, mode_t needed)
{
    const struct member *member = tree_find(tree, path, true);

    return member && S_ISREG(member->mode) && (member->mode & needed) == needed ? member->source : NULL;
}

const char *search_root(struct elf_search *search, const char *path)
{
    const char *found = file_at(&search->root, path, 0);

    for (const struct member *member = &search->root.root; !found && (member = member->next) != NULL;)
        if (strcmp(member->name, path) == 0)
            found = file_at(&search->root, member->path, S_IXUSR);
    return found;
}
