/* Decides how a run ended. A pass needs both QEMU's status and a whole log that agree. */
#ifndef TOOLS_BOOT_VERDICT_H
#define TOOLS_BOOT_VERDICT_H

#include "tools/boot/qemu.h"
#include "tools/boot/transcript.h"

/* Sets the outcome and status in the transcript's result, and tells the user of any failure. */
void verdict_give(const struct qemu *qemu, const struct transcript *transcript, struct child_end end);

#endif
