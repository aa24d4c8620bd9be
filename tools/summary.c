/* `secondhand summary`: what `run` would have printed, from the serial log of a kernel that was booted another way. */
#include "tools/boot/summary.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/cli/fail.h"
#include "tools/cli/terminal.h"
#include "tools/commands.h"
#include "tools/log/transcript.h"

enum { CHUNK_BYTES = 64 * 1024, PROGRESS_MS = 100 };

/* Reads to the end, which for a pipe is when the machine stops. */
static void follow(const char *path, struct transcript *transcript)
{
    struct pollfd log = {strcmp(path, "-") == 0 ? STDIN_FILENO : open(path, O_RDONLY), POLLIN, 0};
    const double start = monotonic_seconds();
    char chunk[CHUNK_BYTES];

    if (log.fd < 0)
        fail("cannot open %s: %s", path, strerror(errno));
    for (;;) {
        transcript_show_progress(transcript, monotonic_seconds() - start);
        if (poll(&log, 1, PROGRESS_MS) == 0)
            continue;
        const ssize_t count = read(log.fd, chunk, sizeof chunk);
        if (count < 0)
            fail("cannot read %s: %s", path, strerror(errno));
        if (count == 0)
            break;
        transcript_add(transcript, chunk, (size_t)count);
        transcript_flush(transcript);
    }
    transcript_finish(transcript);
}

/* Returns unless the log lacks what a summary needs. */
static void insist_on_whole_run(const struct transcript *transcript)
{
    if (transcript->write_error)
        fail("cannot write the tasks' output: %s", strerror(transcript->write_error));
    if (transcript->panicked)
        fail("the kernel panicked: %s", transcript->reason);
    if (transcript->reason[0])
        fail("%s", transcript->reason);
    if (!transcript->booted)
        fail("this is no serial log of the kernel's: it has no boot record");
    if (transcript->format != LOG_FORMAT)
        fail("the log has format %llu, and this command reads format %d", (unsigned long long)transcript->format,
             LOG_FORMAT);
    if (!transcript->ending[0] || !transcript->counted)
        fail("the log is cut: it has no %s record", transcript->ending[0] ? "stats" : "end");
    if (transcript->damaged_line)
        fail("line %llu is no record of this run; 'secondhand check' reads logs that have other lines among them",
             (unsigned long long)transcript->damaged_line);
}

int command_summary(int argc, char **argv)
{
    struct summary summary = {0};
    const struct boot boot = {.out = stdout, .err = stderr, .on_record = summary_observe, .context = &summary};
    struct boot_result result = {0};
    struct command_line line = {
        .usage = "summary LOG",
        .about = "Prints what 'run' would have printed, from a raw serial log: the tasks' output,\n"
                 "and a summary on standard error. LOG may be -, to follow a machine as it runs.",
        .notes = "Exit status: that of the first task to fail, or 128 plus the signal that killed\n"
                 "it; 125 when the kernel failed or the log is not whole.\n\n"
                 "Example:\n"
                 "  secondhand summary build/run.log",
    };

    fail_always_with(STATUS_CANNOT_RUN);
    flags_parse(&line, argc, argv);
    if (line.operands.count != 1)
        fail("summary takes one log, or - for standard input");

    struct transcript *transcript = allocate(1, sizeof *transcript);
    transcript->boot = &boot;
    transcript->result = &result;
    options_init(&result.config);
    follow(line.operands.word[0], transcript);
    insist_on_whole_run(transcript);
    const bool passed = strcmp(transcript->ending, "ok") == 0;
    if (!passed && !result.status)
        fail("the run failed though its tasks did not; 'secondhand check' says why");
    result.outcome = passed ? BOOT_OK : BOOT_TASK_FAILED;
    summary_print(stderr, &summary, &result);
    free(transcript);
    flags_free(&line);
    return result.status;
}
