/* Finds the kernel that goes with this command. */
#ifndef TOOLS_BOOT_LOCATE_H
#define TOOLS_BOOT_LOCATE_H

/*
 * The path of secondhand.elf, which the caller frees: `chosen` unless that is NULL, or else SECONDHAND_KERNEL,
 * or else the one beside this executable or in ../lib/secondhand from there. NULL when there is none.
 */
char *locate_kernel(const char *chosen);

/* An environment variable's value, or `otherwise` when it is unset or empty. */
const char *setting(const char *name, const char *otherwise);

#endif
