/*
 * The files of one run. They have no name, so nothing is left behind however the command ends,
 * and other programs get them as /dev/fd/N, so no comma or blank in a path can confuse them.
 */
#ifndef TOOLS_BOOT_SCRATCH_H
#define TOOLS_BOOT_SCRATCH_H

#include <stddef.h>
#include <stdint.h>

const char *scratch_folder(void);

/* A descriptor of a new, empty file. */
int scratch_create(void);

/* The same, but with a `folder` the file is made there under this name, and stays. */
int scratch_create_in(const char *folder, const char *name);

void scratch_write(int file, const void *bytes, size_t count);
uint64_t scratch_size(int file);

#endif
