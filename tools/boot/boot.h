/*
 * Boots the kernel in QEMU with some tasks or a replay, follows its log, and says how it ended.
 *
 *     struct boot boot = {0};
 *     struct command_line line = {..., .kernel = &boot.kernel, .takes_program = true};
 *     boot_add_machine_flags(&line, &boot);
 *     boot_add_task_flags(&line, &boot);
 *     flags_parse(&line, argc, argv);
 *     boot_load_tasks(&boot, &line.program);
 *     boot_run(&boot, &result);
 *
 * After boot_load_tasks(), forked jobs may each change `kernel` with kernel_option_set() and call
 * boot_run() or record_program(). QEMU never outlives the process that started it.
 */
#ifndef TOOLS_BOOT_BOOT_H
#define TOOLS_BOOT_BOOT_H

#include <stdio.h>

#include "common/protocol.h"
#include "tools/cli/flags.h"

enum boot_counter {
#define COUNTER(name, help) BOOT_COUNT_##name,
#include "common/counters.def"
#undef COUNTER
    BOOT_COUNTERS
};

/* The kernel's options that mean nothing to a running program. */
#define REPLAY_OPTIONS (OPTION_BIT(OPTION_tick_refs) | OPTION_BIT(OPTION_load_accessed))

enum loader { LOADER_DIRECT, LOADER_GRUB };

struct log_record;
struct payload;
struct trace;

struct boot {
    struct kernel_options kernel;

    /* From boot_add_machine_flags(). */
    const char *kernel_path;
    unsigned loader;
    uint64_t memory; /* bytes, or 0 for as much as is needed */
    double timeout;  /* seconds, or 0 for none */
    bool realtime;
    struct words qemu_arguments;

    /* From boot_add_single_run_flags(), which jobs that run side by side cannot share. */
    const char *log_path, *disk, *keep;

    /* From boot_add_task_flags(). */
    struct words tasks, files, environment;
    const char *root;
    bool pass_stdin;

    struct payload *payload; /* what the kernel is to run */
    FILE *out, *err;         /* where the tasks' output goes; NULL drops it */
    bool show_unsupported;   /* name the unsupported system calls even if no task fails */
    bool quiet;              /* keep the kernel's warnings back */

    /* Optional: sees each record as it arrives. */
    void (*on_record)(void *context, const struct log_record *record);
    void *context;
};

enum boot_outcome {
    BOOT_OK,
    BOOT_TASK_FAILED, /* a named task exited with another status than 0, or was killed */
    BOOT_REFUSED,     /* the kernel refused an option or a program */
    BOOT_TIMED_OUT,
    BOOT_BROKEN, /* a panic, a triple fault, a leak, a cut log, or QEMU's own failure */
};

struct boot_result {
    enum boot_outcome outcome;
    int status;                    /* as `secondhand run` exits */
    bool killed;                   /* a named task was ended by a signal */
    bool open_line;                /* a task left its last line unfinished, so start a new one before a message */
    struct options config;         /* in force, with auto settled */
    uint64_t count[BOOT_COUNTERS]; /* with BOOT_OK and BOOT_TASK_FAILED */
    double seconds;                /* of real time */
};

void boot_add_machine_flags(struct command_line *line, struct boot *boot);
void boot_add_message_flags(struct command_line *line, struct boot *boot);
void boot_add_single_run_flags(struct command_line *line, struct boot *boot);
void boot_add_task_flags(struct command_line *line, struct boot *boot);

/* Reads the programs, the files and standard input, once. `program` may be empty. Fails on bad input. */
void boot_load_tasks(struct boot *boot, const struct words *program);

/* In place of tasks. `flags` are replay_flags; REPLAY_NEXT_USE needs the trace's `next_use`. */
void boot_load_replay(struct boot *boot, const struct trace *trace, uint32_t flags);

/* Fails when this output would overwrite a program, a file, the kernel or the disk. */
void boot_refuse_output(const struct boot *boot, const char *path);

/* Fails on options that cannot work. Unless the outcome is BOOT_OK, it has told the user why. */
void boot_run(const struct boot *boot, struct boot_result *result);

/* boot_run(), with the guest's RAM in this empty file, and room for a recording unless `record` is set. */
void boot_run_recording(const struct boot *boot, struct boot_result *result, int ram);

void boot_free(struct boot *boot);

/* The pages that a run touched, numbered from 0 in the order of their first reference. */
struct recording {
    reference_t *references; /* the caller frees them */
    uint32_t count, frees;   /* `count` includes the entries with REFERENCE_FREE */
    uint32_t pages;
    uint32_t window;
};

/* boot_run(), recording. True when the tasks exited, with whatever status, and no reference was lost. */
bool record_program(const struct boot *boot, struct boot_result *result, struct recording *recording);

#endif
