/* The QEMU command for one run, and the files that it is handed as /dev/fd/N. */
#ifndef TOOLS_BOOT_QEMU_H
#define TOOLS_BOOT_QEMU_H

#include "tools/boot/child.h"
#include "tools/boot/plan.h"

enum qemu_file { QEMU_IMAGE, QEMU_SERIAL, QEMU_ARCHIVE, QEMU_DISK, QEMU_RAM, QEMU_FILES };

struct qemu {
    const struct boot *boot;
    char *kernel_path;
    struct words arguments; /* owned */
    int files[QEMU_FILES];  /* owned; 0 for none */
};

/* `ram` is a file to hold the guest's RAM, or 0. */
void qemu_prepare(struct qemu *qemu, const struct boot *boot, const struct plan *plan, int ram);
void qemu_start(const struct qemu *qemu);
void qemu_free(struct qemu *qemu);

/* Prints the command on standard error, for a shell, with the log sent to standard output. */
void qemu_show(const struct qemu *qemu);

#endif
