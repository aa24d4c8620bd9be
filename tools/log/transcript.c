/* Turns the bytes of the serial log into records, and acts on each. */
#include "tools/log/transcript.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "tools/cli/terminal.h"
#include "tools/log/record.h"

enum { MOST_NOTICES = 40, NAME_BYTES = 64 };

static const char *const counter_names[BOOT_COUNTERS] = {
#define COUNTER(name, help) #name,
#include "common/counters.def"
#undef COUNTER
};

void copy_printable(char *to, size_t size, const char *from, size_t length)
{
    const size_t kept = MIN(length, size - 1);

    for (size_t i = 0; i < kept; i++)
        to[i] = (char)(iscntrl((unsigned char)from[i]) ? '?' : from[i]);
    to[kept] = '\0';
    if (kept < length)
        memset(to + kept - 3, '.', 3);
}

static void copy_field(char *to, size_t size, const struct log_record *record, const char *key)
{
    const char *value = log_string(record, key);

    copy_printable(to, size, value, strlen(value));
}

static void note_failure(struct transcript *transcript, bool failed)
{
    if (failed && !transcript->write_error)
        transcript->write_error = errno;
}

static void pass_on(struct transcript *transcript, FILE *stream, const char *bytes, size_t count)
{
    if (!stream || transcript->write_error)
        return;
    if (stream != transcript->log || stream == stdout || stream == stderr)
        progress_clear();
    if (stream == stderr)
        note_failure(transcript, fflush(stdout) != 0);
    note_failure(transcript, fwrite(bytes, 1, count, stream) != count);
}

void transcript_flush(struct transcript *transcript)
{
    note_failure(transcript, fflush(stdout) != 0);
}

/* Makes way for a message of ours. */
static void start_message(struct transcript *transcript)
{
    transcript_flush(transcript);
    if (transcript->open_line)
        fputc('\n', stderr);
    transcript->open_line = NULL;
}

static bool room_for_notice(struct transcript *transcript)
{
    start_message(transcript);
    if (++transcript->notices == MOST_NOTICES + 1)
        complain("further messages are left out; --log FILE keeps them all");
    return transcript->notices <= MOST_NOTICES;
}

static void take_output(struct transcript *transcript, const struct log_record *record)
{
    FILE *stream = log_number(record, "fd") == STDERR_FILENO ? transcript->boot->err : transcript->boot->out;
    const struct log_field *text = log_find(record, "text");

    if (!stream || stream == transcript->log || !text || !text->length)
        return;
    pass_on(transcript, stream, text->value, text->length);
    if (stream == stderr || isatty(fileno(stream)))
        transcript->open_line = text->value[text->length - 1] == '\n' ? NULL : stream;
}

static void take_task(struct transcript *transcript, const struct log_record *record)
{
    const uint64_t id = log_number(record, "id"), status = log_number(record, "status");
    const int signal_number = (int)(log_number(record, "signal") % STATUS_SIGNAL);
    const uint64_t parent = log_number(record, "parent");
    const bool named = parent == 0;
    const bool first_to_fail = named && !transcript->result->status && (signal_number || status);
    char name[NAME_BYTES], reason[MESSAGE_BYTES];

    if (first_to_fail)
        transcript->result->status = signal_number ? STATUS_SIGNAL + signal_number : (uint8_t)status;
    transcript->result->killed |= named && signal_number;
    /* A child's status is its parent's business, as is a signal from the parent. SIGPIPE is how a pipeline ends early.
     */
    const bool expected = !named && (signal_number == SIGPIPE || log_number(record, "by") == parent);
    const bool worth_telling = named ? signal_number || status : signal_number && !expected;
    if (!expected && (signal_number || status))
        unsupported_suspect(&transcript->unsupported, named ? ANY_TASK : id);
    if (!worth_telling || !(room_for_notice(transcript) || first_to_fail))
        return;
    copy_field(name, sizeof name, record, "name");
    copy_field(reason, sizeof reason, record, "reason");
    if (signal_number)
        complain("task %" PRIu64 " (%s) was killed by signal %d%s%s%s: %s", id, name, signal_number,
                 sigabbrev_np(signal_number) ? " (SIG" : "", sigabbrev_np(signal_number) ?: "",
                 sigabbrev_np(signal_number) ? ")" : "", reason);
    else
        complain("task %" PRIu64 " (%s) exited with status %" PRIu64, id, name, status);
}

static void take_warning(struct transcript *transcript, const struct log_record *record)
{
    char reason[MESSAGE_BYTES];

    if (transcript->boot->quiet || !room_for_notice(transcript))
        return;
    copy_field(reason, sizeof reason, record, "reason");
    warning("%s", reason);
}

static void take_unsupported(struct transcript *transcript, const struct log_record *record)
{
    unsupported_add(&transcript->unsupported, record);
}

static void take_config(struct transcript *transcript, const struct log_record *record)
{
    char ignored[OPTION_ERROR_BYTES];
    struct text error = text_in(ignored, sizeof ignored);

    for (size_t i = 0; i < record->count; i++)
        options_set(&transcript->result->config, record->fields[i].key, record->fields[i].value, &error);
}

static void take_counters(struct transcript *transcript, const struct log_record *record)
{
    uint64_t *count = transcript->result->count;

    if (log_is(record, "sample")) {
        count[BOOT_COUNT_pgfault] = log_number(record, "pgfault");
        count[BOOT_COUNT_pswpin] = log_number(record, "pswpin");
        count[BOOT_COUNT_pswpout] = log_number(record, "pswpout");
        return;
    }
    for (enum boot_counter counter = 0; counter < BOOT_COUNTERS; counter++)
        count[counter] = log_number(record, counter_names[counter]);
    transcript->counted = true;
}

static void take_cause(struct transcript *transcript, const struct log_record *record)
{
    if (transcript->panicked)
        return;
    transcript->panicked = log_is(record, "panic");
    copy_field(transcript->reason, sizeof transcript->reason, record, "reason");
    copy_field(transcript->backtrace, sizeof transcript->backtrace, record, "backtrace");
}

static void take_end(struct transcript *transcript, const struct log_record *record)
{
    copy_field(transcript->ending, sizeof transcript->ending, record, "result");
}

static void take_record(struct transcript *transcript, const struct log_record *record)
{
    static const struct {
        const char *type;
        void (*take)(struct transcript *transcript, const struct log_record *record);
    } takers[] = {
        {"out", take_output},      {"task", take_task},
        {"warning", take_warning}, {"unsupported", take_unsupported},
        {"config", take_config},   {"sample", take_counters},
        {"stats", take_counters},  {"error", take_cause},
        {"panic", take_cause},     {"end", take_end},
    };

    for (size_t i = 0; i < sizeof takers / sizeof *takers; i++)
        if (log_is(record, takers[i].type))
            takers[i].take(transcript, record);
    if (transcript->boot->on_record)
        transcript->boot->on_record(transcript->boot->context, record);
}

/* Whatever comes before the `boot` record is the firmware's or the loader's, unless it is an early panic. */
static void take_line(struct transcript *transcript, bool whole)
{
    size_t length = transcript->held;
    struct log_record record;

    pass_on(transcript, transcript->log, transcript->line, length);
    transcript->held = 0;
    while (length && (transcript->line[length - 1] == '\n' || transcript->line[length - 1] == '\r'))
        length--;
    copy_printable(transcript->tail[transcript->lines++ % TAIL_LINES], TAIL_COLUMNS + 1, transcript->line, length);
    if (!length)
        return;
    const bool parsed = whole && log_parse(transcript->line, length, &record);
    if (!transcript->booted && parsed && log_is(&record, "boot")) {
        transcript->booted = true;
        transcript->format = log_number(&record, "log");
    } else if (!transcript->booted && !(parsed && (log_is(&record, "panic") || log_is(&record, "error")))) {
        return;
    } else if (!parsed || transcript->ending[0] || log_is(&record, "boot")) {
        transcript->damaged_line = transcript->damaged_line ?: transcript->lines;
        return;
    }
    take_record(transcript, &record);
}

void transcript_add(struct transcript *transcript, const char *bytes, size_t count)
{
    while (count) {
        const size_t room = MIN(count, LONGEST_LOG_LINE - transcript->held);
        const char *newline = memchr(bytes, '\n', room);
        const size_t taken = newline ? (size_t)(newline + 1 - bytes) : room;
        memcpy(transcript->line + transcript->held, bytes, taken);
        transcript->held += taken;
        if (newline || transcript->held == LONGEST_LOG_LINE)
            take_line(transcript, newline != NULL);
        bytes += taken;
        count -= taken;
    }
}

static void tell_of_unsupported(struct transcript *transcript)
{
    const struct boot *boot = transcript->boot;
    char names[2 * MESSAGE_BYTES];
    struct text text = text_in(names, sizeof names);

    if (!transcript->ending[0])
        unsupported_suspect(&transcript->unsupported, ANY_TASK);
    unsupported_spell(&transcript->unsupported, boot->show_unsupported, &text);
    if (!boot->show_unsupported && (!text.length || boot->quiet))
        return;
    start_message(transcript);
    complain("unsupported system calls%s: %s", boot->show_unsupported ? "" : ", which may be the cause",
             text.length ? names : "none");
}

void transcript_finish(struct transcript *transcript)
{
    if (transcript->held)
        take_line(transcript, false);
    progress_clear();
    transcript_flush(transcript);
    tell_of_unsupported(transcript);
    transcript->result->open_line = transcript->open_line != NULL;
}

void transcript_show_progress(const struct transcript *transcript, double seconds)
{
    const uint64_t *count = transcript->result->count;

    if (!transcript->open_line)
        progress_show("%.0f s: %" PRIu64 " page faults, %" PRIu64 " pages swapped in, %" PRIu64 " out", seconds,
                      count[BOOT_COUNT_pgfault], count[BOOT_COUNT_pswpin], count[BOOT_COUNT_pswpout]);
}

void transcript_show_tail(const struct transcript *transcript)
{
    complain(transcript->lines ? "the log ends with:" : "the log is empty");
    for (uint64_t line = transcript->lines - MIN(transcript->lines, TAIL_LINES); line < transcript->lines; line++)
        fprintf(stderr, "  %s\n", transcript->tail[line % TAIL_LINES]);
}
