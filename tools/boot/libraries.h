/* Sees to it that the guest's tree has a program's loader and libraries, where that loader will look. */
#ifndef TOOLS_BOOT_LIBRARIES_H
#define TOOLS_BOOT_LIBRARIES_H

#include "tools/boot/tree.h"

/*
 * Takes what the tree lacks from the host's i386 library folders. If `required`, fails and names a file that is missing
 * or unfit. It leaves a program that is itself unfit for the kernel to refuse. `library_path` is LD_LIBRARY_PATH, or
 * "".
 */
void libraries_add(struct guest_tree *tree, struct member *program, const char *library_path, bool required);

#endif
