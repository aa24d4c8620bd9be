/*
 * The files that the machine boots with: the built-in tasks, and what the loader brought, the host's messages among
 * them. They stay where they were loaded, and never change.
 */
#ifndef KERNEL_IMAGE_H
#define KERNEL_IMAGE_H

#include "boot/multiboot.h"
#include "common/protocol.h"

/* The user's files, a message for each task, and the built-in tasks. */
enum { MAX_IMAGE_FILES = MAX_FILES + MAX_TASKS + 64 };

struct image_file {
    const char *name;
    const uint8_t *bytes;
    uint32_t size;
    uint32_t checksum; /* under audit, from boot */
};

extern struct image_file image_files[];
extern uint32_t image_file_count;

/* Lists the files. A later one replaces an earlier one of the same name. */
void image_init(const struct boot_info *info);

/* A path without its leading slashes and dots. */
const char *image_plain_name(const char *path);

/* The file with that plain name, or NULL. */
const struct image_file *image_find(const char *name);

/* Whether the name is that of a message from the host, which tasks cannot open. */
bool image_is_control(const char *name);

/* Under audit, panics if a file has changed. */
void image_verify(void);

#endif
