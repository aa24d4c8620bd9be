/* `secondhand run`: boots the kernel with some tasks, passes their output on, and exits as they did. */
#include <stdlib.h>
#include <string.h>

#include "tools/boot/summary.h"
#include "tools/cli/fail.h"
#include "tools/commands.h"

static char *write_notes(void)
{
    char tasks[] = BUILTIN_TASKS;

    for (char *bar = tasks; (bar = strchr(bar, '|')) != NULL;)
        *bar = ' ';
    return format_string("Without --mem, auto means 16384 frames and 256M of swap, or what fits.\n\n"
                         "Built-in tasks:\n  %s\n\n"
                         "Exit status: that of the first task to fail, or 128 plus the signal that killed\n"
                         "it; 124 on a time-out; 125 when the command or the kernel failed or a program\n"
                         "was refused.\n\n"
                         "Examples:\n"
                         "  secondhand run --frames 128 --policy esc -- faultbench random 1024 5000\n"
                         "  secondhand run --frames 384 --file rows.txt -- ./busybox sort rows.txt",
                         tasks);
}

int command_run(int argc, char **argv)
{
    struct summary summary = {0};
    struct boot boot = {.out = stdout, .err = stderr, .on_record = summary_observe, .context = &summary};
    struct boot_result result;

    fail_always_with(STATUS_CANNOT_RUN);
    char *notes = write_notes();
    struct command_line line = {
        .usage = "run [OPTIONS] [-- PROGRAM [ARG...]]",
        .about = "Boots the kernel in QEMU and runs tasks. PROGRAM is a built-in task, or an i386\n"
                 "Linux program or script; with no task, a set of stress tasks runs. The tasks' output is\n"
                 "passed on unchanged, and a summary follows on standard error.",
        .notes = notes,
        .kernel = &boot.kernel,
        .refused = REPLAY_OPTIONS,
        .takes_program = true,
        .operand_starts = true,
    };
    boot_add_task_flags(&line, &boot);
    boot_add_machine_flags(&line, &boot);
    boot_add_single_run_flags(&line, &boot);
    boot_add_message_flags(&line, &boot);
    flags_parse(&line, argc, argv);
    free(notes);

    boot_load_tasks(&boot, &line.program);
    boot_run(&boot, &result);
    if (!boot.quiet && (result.outcome == BOOT_OK || result.outcome == BOOT_TASK_FAILED))
        summary_print(stderr, &summary, &result);
    boot_free(&boot);
    flags_free(&line);
    return result.status;
}
