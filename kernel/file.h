/* The read-only files of `/`: the built-in tasks, and what the loader brought. They stay where they were loaded. */
#ifndef KERNEL_FILE_H
#define KERNEL_FILE_H

#include <secondhand/mm.h>

#include "boot/multiboot.h"

struct file {
    const char *name;
    const uint8_t *bytes;
    uint32_t size;
    uint32_t checksum;     /* under audit, from boot */
    struct mm_file *pages; /* NULL for the host's messages, which tasks cannot reach */
};

extern struct file files[];
extern uint32_t file_count;

/* Lists the files. A later one replaces an earlier one of the same name. */
void files_init(const struct boot_info *info);

/* Makes them ready for mapping, and gives their pages up again. */
void files_share(void);
void files_release(void);

/* A path without its leading slashes and dots. */
const char *file_plain_name(const char *path);

/* A file that tasks may open, or NULL. */
const struct file *file_find(const char *path);

/* One of the host's messages, by its full name, or NULL. */
const struct file *file_find_control(const char *name);

#endif
