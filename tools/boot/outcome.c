/*
 * Decides how a run ended. A refusal gets its one line. A machine that failed gets the QEMU command, the end of
 * the log, and last the cause.
 */
#include "tools/boot/outcome.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/boot/payload.h"
#include "tools/cli/fail.h"

enum { MOST_CALLS = 32, ADDRESS_BYTES = 24 };

static bool ended_as(const struct transcript *transcript, int status, const char *ending, enum run_result result)
{
    return strcmp(transcript->ending, ending) == 0 && status == 2 * (int)result + 1;
}

/* What keeps the log and QEMU's status from being believed, or NULL. */
static char *find_damage(const struct transcript *transcript, int wait_status)
{
    const int status = WEXITSTATUS(wait_status);

    if (transcript->panicked)
        return format_string("the kernel panicked: %s", transcript->reason);
    if (WIFSIGNALED(wait_status))
        return format_string("QEMU was ended by signal %d (%s)", WTERMSIG(wait_status),
                             strsignal(WTERMSIG(wait_status)));
    if (!transcript->booted && transcript->reason[0])
        return format_string("%s", transcript->reason);
    if (!transcript->booted)
        return format_string("the kernel never started; QEMU exited with status %d", status);
    if (transcript->format != LOG_FORMAT)
        return format_string("the kernel writes log format %" PRIu64 ", and this command reads format %d",
                             transcript->format, LOG_FORMAT);
    if (!transcript->ending[0] && status == 0)
        return format_string("the machine stopped before the end of the log: a triple fault, or QEMU was told to quit");
    if (!transcript->ending[0])
        return format_string("the log is cut: it has no end record, and QEMU exited with status %d", status);
    if (transcript->damaged_line)
        return format_string("the log is damaged at line %" PRIu64, transcript->damaged_line);
    if (ended_as(transcript, status, "error", RESULT_ERROR))
        return NULL;
    if (!ended_as(transcript, status, "ok", RESULT_OK) && !ended_as(transcript, status, "failed", RESULT_FAILED))
        return format_string("the log ends with result=%s, but QEMU exited with status %d", transcript->ending, status);
    return transcript->counted ? NULL : format_string("the log has no stats record");
}

/* What is wrong with a run whose log is whole, beside its tasks' own failures, or NULL. */
static char *find_inconsistency(const struct transcript *transcript)
{
    const uint64_t *count = transcript->result->count;

    if (count[BOOT_COUNT_leaked_frames] || count[BOOT_COUNT_leaked_slots] || count[BOOT_COUNT_leaked_bytes])
        return format_string("the kernel leaked %" PRIu64 " frames, %" PRIu64 " slots and %" PRIu64 " bytes",
                             count[BOOT_COUNT_leaked_frames], count[BOOT_COUNT_leaked_slots],
                             count[BOOT_COUNT_leaked_bytes]);
    if ((strcmp(transcript->ending, "failed") == 0) != (transcript->result->status != 0))
        return format_string("the log ends with result=%s, which its task records do not bear out", transcript->ending);
    return NULL;
}

/* Names the functions in a panic's backtrace, if there is an addr2line. */
static void show_calls(const char *kernel_path, const char *backtrace)
{
    static const char *const tools[] = {"i686-linux-gnu-addr2line", "i686-elf-addr2line", "addr2line", NULL};
    const char *arguments[MOST_CALLS + 5] = {NULL, "-afips", "-e", kernel_path};
    char addresses[MOST_CALLS][ADDRESS_BYTES], *rest = NULL;
    struct child_end end;
    size_t count = 0;

    for (const char *at = backtrace; count < MOST_CALLS && (at = strstr(at, "0x")) != NULL; at = rest, count++) {
        /* All but the first are return addresses, which may lie on the line after the call. */
        snprintf(addresses[count], ADDRESS_BYTES, "%#lx", strtoul(at, &rest, 16) - (count > 0));
        arguments[4 + count] = addresses[count];
    }
    child_guard();
    for (const char *const *tool = tools; count && *tool; tool++) {
        arguments[0] = *tool;
        if (child_start(&(struct child_setup){.arguments = arguments, .output = STDERR_FILENO})) {
            child_ended(true, &end);
            break;
        }
    }
    child_release();
}

static char *classify(const struct boot *boot, const struct transcript *transcript, struct child_end end)
{
    struct boot_result *result = transcript->result;
    char *cause = NULL;

    if (end.timed_out && !transcript->panicked) {
        result->outcome = BOOT_TIMED_OUT;
        return format_string("timed out after %g s", boot->timeout);
    }
    result->outcome = BOOT_BROKEN;
    cause = find_damage(transcript, end.status);
    if (cause)
        return cause;
    if (strcmp(transcript->ending, "error") == 0) {
        result->outcome = BOOT_REFUSED;
        return format_string("%s", transcript->reason);
    }
    cause = find_inconsistency(transcript);
    if (!cause)
        result->outcome = result->status ? BOOT_TASK_FAILED : BOOT_OK;
    return cause;
}

void outcome_decide(const struct qemu *qemu, const struct transcript *transcript, struct child_end end)
{
    struct boot_result *result = transcript->result;
    char *cause = classify(qemu->boot, transcript, end);

    if (!cause)
        return;
    result->status = result->outcome == BOOT_TIMED_OUT ? STATUS_TIMED_OUT : STATUS_CANNOT_RUN;
    if (result->open_line)
        fputc('\n', stderr);
    result->open_line = false;
    if (result->outcome != BOOT_REFUSED) {
        qemu_show(qemu);
        transcript_show_tail(transcript);
    }
    complain("%s", cause);
    if (result->outcome == BOOT_REFUSED && qemu->boot->payload->advice)
        complain("%s", qemu->boot->payload->advice);
    if (transcript->panicked)
        show_calls(qemu->kernel_path, transcript->backtrace);
    free(cause);
}
