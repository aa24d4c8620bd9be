/* The summary of a run, for a person. */
#ifndef TOOLS_BOOT_SUMMARY_H
#define TOOLS_BOOT_SUMMARY_H

#include "tools/boot/boot.h"

enum { SUMMARY_TASKS = 12, SUMMARY_NAME_BYTES = 25 };

struct summary {
    uint64_t named, forked;
    struct summary_task {
        uint64_t id, status, signal, faults, major_faults, elapsed_ns;
        char name[SUMMARY_NAME_BYTES];
    } task[SUMMARY_TASKS];
};

/* A boot's `on_record`, with a zeroed struct summary as its context. */
void summary_observe(void *context, const struct log_record *record);

/* For a run that came to its end: BOOT_OK or BOOT_TASK_FAILED. */
void summary_print(FILE *stream, const struct summary *summary, const struct boot_result *result);

#endif
