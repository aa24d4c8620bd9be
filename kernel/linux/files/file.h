/* The files of `/` as tasks see them: those of the boot image, read-only, with the pages that their mappings share. */
#ifndef KERNEL_LINUX_FILES_FILE_H
#define KERNEL_LINUX_FILES_FILE_H

#include <secondhand/mm.h>

#include "kernel/image.h"

struct file {
    const char *name;
    const uint8_t *bytes;
    uint32_t size;
    struct mm_file *pages; /* NULL for the host's messages, which tasks cannot reach */
};

/* Makes the files ready for mapping, and gives their pages up again. */
void files_share(void);
void files_release(void);

/* A file that tasks may open, or NULL. */
const struct file *file_find(const char *path);

/* One of the host's messages, by its full name, or NULL. */
const struct file *file_find_control(const char *name);

#endif
