/* Sizes the machine: the frames, the swap area and the recording that the user left open, and RAM for it all. */
#ifndef TOOLS_BOOT_PLAN_H
#define TOOLS_BOOT_PLAN_H

#include "tools/boot/boot.h"

#define MIB (UINT64_C(1) << 20)

/* Room for the kernel's image, below which QEMU would load the archive past the end of RAM. */
#define LEAST_MEMORY (4 * MIB)

struct plan {
    struct options options; /* for the boot line */
    uint64_t memory;        /* bytes of RAM */
    uint32_t disk_slots;    /* of a scratch disk */
};

/* Fails when the options contradict each other or cannot fit. */
struct plan plan_machine(const struct boot *boot, bool recording);

#endif
