/*
 * The boot line: options and tasks.
 *
 *   policy=esc frames=128 task="matrix columns" task=sort -- faultbench random 1024 5000
 *
 * Blanks part words. Quotes and backslashes work as in a shell, so GRUB's "task=matrix columns" is the same.
 */
#ifndef BOOT_LINE_H
#define BOOT_LINE_H

#include "common/options.h"

/* Strings that lie end to end, each with its NUL. */
struct strings {
    const char *bytes;
    uint32_t size;
};

typedef void task_handler(struct strings arguments);

/* Cuts `line` up in place, sets the options, and passes each task on. On failure `error` says why. */
bool boot_line_parse(char *line, struct options *options, task_handler *on_task, struct text *error);

#endif
