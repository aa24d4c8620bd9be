/* Which of the host's files the tasks need, and what each task's PROGRAM means. */
#ifndef TOOLS_BOOT_PROGRAMS_H
#define TOOLS_BOOT_PROGRAMS_H

#include "tools/boot/tree.h"

struct guest_files {
    struct guest_tree tree;
    const char *root;                       /* --root, or NULL */
    const char *search_path, *library_path; /* the tasks' PATH and LD_LIBRARY_PATH */
    size_t single_files;
    char *advice; /* for a program that nobody knows, or NULL; the caller frees it */
};

/* Puts a file of the host in the guest's /, under its base name. */
void programs_add_file(struct guest_files *files, const char *path);

/* Adds the program if it is a file of the host's, with its libraries. The caller frees the guest's path to it. */
char *programs_add(struct guest_files *files, const char *program);

/* Adds libraries for the other programs that tasks may start, as far as they can be found. */
void programs_finish(struct guest_files *files);

#endif
