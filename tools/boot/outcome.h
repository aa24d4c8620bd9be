/* Decides how a run ended. A pass needs both QEMU's status and a whole log that agree. */
#ifndef TOOLS_BOOT_OUTCOME_H
#define TOOLS_BOOT_OUTCOME_H

#include "tools/boot/qemu.h"
#include "tools/log/transcript.h"

/* Sets the outcome and status in the transcript's result, and tells the user of any failure. */
void outcome_decide(const struct qemu *qemu, const struct transcript *transcript, struct child_end end);

#endif
