/* Where `report` finds the ELF file behind a path of the guest's. */
#ifndef TOOLS_REPORT_SEARCH_H
#define TOOLS_REPORT_SEARCH_H

#include "tools/boot/tree.h"
#include "tools/cli/list.h"

/* The ELF file to use for programs and libraries of this base name. */
struct elf_choice {
    char *name;
    const char *path;
    bool used;
};

struct elf_search {
    LIST(struct elf_choice) chosen;
    struct guest_tree root; /* empty without --root */
    char *builtins;         /* the folder of the built-in tasks, or NULL */
};

/* Each of `files` is FILE or NAME=FILE. `root` may be NULL. The search must stay where it is. */
void search_start(struct elf_search *search, const struct words *files, const char *root);
void search_free(struct elf_search *search);

/* The file that the user chose for this path, which counts as used from then on; or NULL. */
const char *search_chosen(struct elf_search *search, const char *path);

/* The host's file for this path under --root, or for a bare name the first program of that name; or NULL. */
const char *search_root(struct elf_search *search, const char *path);

#endif
