/*
 * What the machine boots with: the built-in tasks, and the loader's modules. They stay where they were loaded, and
 * never change. The host's messages among them are listed here, and the rest become the files of kernel/linux/.
 */
#ifndef KERNEL_IMAGE_H
#define KERNEL_IMAGE_H

#include "boot/archive.h"
#include "boot/multiboot.h"

/* A message from the host. */
struct image_file {
    const char *name;
    const uint8_t *bytes;
    uint32_t size;
};

extern struct image_file image_files[];
extern uint32_t image_file_count;

/* Checks the archives, and lists the messages. A later one replaces an earlier one of the same name. */
void image_init(const struct boot_info *info);

/* The message with that name, or NULL. */
const struct image_file *image_find(const char *name);

/* Passes on everything else, in order. */
void image_each_member(member_handler *on_member);

/* Under audit, panics if a module has changed. */
void image_verify(void);

#endif
