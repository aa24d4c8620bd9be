/* Prints what a run did: its tasks, its faults by cause, its swapping and its time. */
#include "tools/boot/summary.h"

#include <inttypes.h>
#include <string.h>

#include "tools/cli/terminal.h"
#include "tools/log/record.h"
#include "tools/log/transcript.h"

#define COUNT(name) (result->count[BOOT_COUNT_##name])

/* Text that is returned by value, to be printed at once. */
struct phrase {
    char text[64];
};

void summary_observe(void *context, const struct log_record *record)
{
    struct summary *summary = context;

    if (!log_is(record, "task"))
        return;
    if (log_number(record, "parent")) {
        summary->forked++;
    } else if (summary->named++ < SUMMARY_TASKS) {
        struct summary_task *task = &summary->task[summary->named - 1];
        const char *name = log_string(record, "name");
        *task = (struct summary_task){.id = log_number(record, "id"),
                                      .status = log_number(record, "status"),
                                      .signal = log_number(record, "signal"),
                                      .faults = log_number(record, "pgfault"),
                                      .major_faults = log_number(record, "pgmajfault"),
                                      .elapsed_ns = log_number(record, "elapsed_ns")};
        copy_printable(task->name, sizeof task->name, name, strlen(name));
    }
}

static struct phrase grouped(uint64_t number)
{
    struct phrase phrase;
    struct text text = text_in(phrase.text, sizeof phrase.text);
    char digits[24];

    for (int left = snprintf(digits, sizeof digits, "%" PRIu64, number), i = 0; left--; i++) {
        text_add_char(&text, digits[i]);
        text_add(&text, left && left % 3 == 0 ? "," : "");
    }
    return phrase;
}

static struct phrase counted(uint64_t number, const char *noun)
{
    struct phrase phrase = grouped(number);
    const size_t length = strlen(phrase.text);

    snprintf(phrase.text + length, sizeof phrase.text - length, " %s%s", noun, number == 1 ? "" : "s");
    return phrase;
}

static struct phrase duration(uint64_t nanoseconds)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    struct phrase phrase;
    double amount = (double)nanoseconds;
    size_t unit = 0;

    for (; amount >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++)
        amount /= 1000;
    snprintf(phrase.text, sizeof phrase.text, amount < 999.5 ? "%.3g %s" : "%.0f %s", amount, units[unit]);
    return phrase;
}

static struct phrase option(const struct boot_result *result, enum option_id id)
{
    struct phrase phrase;
    struct text text = text_in(phrase.text, sizeof phrase.text);

    options_spell(&result->config, id, &text);
    return phrase;
}

static double percent(uint64_t part, uint64_t whole)
{
    return whole ? 100 * (double)part / (double)whole : 0;
}

static void print_heading(FILE *stream, const struct boot_result *result)
{
    static const char *const stores[] = {
        [STORE_RAM] = "a RAM disk", [STORE_VIRTIO] = "virtio", [STORE_COMPRESSED] = "a compressed RAM disk"};
    const bool passed = result->outcome == BOOT_OK;

    fprintf(stream, "%ssecondhand: %s%s%s: %s in %s, ", result->open_line ? "\n" : "",
            terminal_style(stream, passed ? STYLE_GREEN : STYLE_RED), passed ? "ok" : "failed",
            terminal_style(stream, STYLE_PLAIN), option(result, OPTION_policy).text,
            counted(result->config.frames, "frame").text);
    if (result->config.swap)
        fprintf(stream, "%s of swap on %s\n", option(result, OPTION_swap).text, stores[result->config.store]);
    else
        fputs("no swap\n", stream);
}

static void print_tasks(FILE *stream, const struct summary *summary)
{
    for (size_t i = 0; i < summary->named && i < SUMMARY_TASKS; i++) {
        const struct summary_task *task = &summary->task[i];
        fprintf(stream, "  task %-5" PRIu64 " %s: %s %" PRIu64 " after %s, %s, %s major\n", task->id, task->name,
                task->signal ? "killed by signal" : "exited with", task->signal ? task->signal : task->status,
                duration(task->elapsed_ns).text, counted(task->faults, "fault").text, grouped(task->major_faults).text);
    }
    if (summary->named > SUMMARY_TASKS)
        fprintf(stream, "  and        %s\n", counted(summary->named - SUMMARY_TASKS, "more task").text);
    if (summary->forked)
        fprintf(stream, "  and        %s\n", counted(summary->forked, "forked task").text);
}

static void print_faults(FILE *stream, const struct boot_result *result)
{
    const struct {
        uint64_t count;
        const char *cause;
    } causes[] = {
        {COUNT(pgfault_zero), "zero-filled"},        {COUNT(pgfault_file), "from files"},
        {COUNT(pgfault_swap), "from swap"},          {COUNT(pgfault_cow), "copied on write"},
        {COUNT(pgfault_pool), "from the pool"},      {COUNT(pgfault_inflight), "already being read"},
        {COUNT(pgfault_minor), "already in memory"}, {COUNT(pgfault_invalid), "invalid"},
    };
    const int width = (int)terminal_columns(stream), indent = fprintf(stream, "  faults     ");
    int column = indent + fprintf(stream, "%s", grouped(COUNT(pgfault)).text);
    char separator = ':';

    for (size_t i = 0; i < sizeof causes / sizeof *causes; i++) {
        if (!causes[i].count)
            continue;
        const struct phrase count = grouped(causes[i].count);
        const int length = (int)(strlen(count.text) + strlen(causes[i].cause)) + 1;
        const bool fits = !width || column + 2 + length < width;
        fprintf(stream, "%c%s%*s%s %s", separator, fits ? " " : "\n", fits ? 0 : indent, "", count.text,
                causes[i].cause);
        column = (fits ? column + 2 : indent) + length;
        separator = ',';
    }
    fputc('\n', stream);
}

static void print_store(FILE *stream, const struct boot_result *result)
{
    const uint64_t pages = COUNT(store_peak_pages), bytes = COUNT(store_peak_bytes);

    if (!pages)
        return;
    fprintf(stream, "  store      %s in %s KiB of RAM at its peak", counted(pages, "page").text,
            grouped(bytes / 1024).text);
    if (bytes)
        fprintf(stream, ", a ratio of %.2f", (double)(pages * MM_PAGE_SIZE) / (double)bytes);
    fputc('\n', stream);
}

static void print_traffic(FILE *stream, const struct boot_result *result)
{
    if (!COUNT(pgsteal))
        fputs("  evictions  none\n", stream);
    else
        fprintf(stream, "  evictions  %s: %s clean, %s by the daemon\n", grouped(COUNT(pgsteal)).text,
                grouped(COUNT(pgsteal_clean)).text, grouped(COUNT(pgsteal_daemon)).text);
    if (COUNT(pswpin) || COUNT(pswpout))
        fprintf(stream, "  swap       %s in (%s), %s out (%s)\n", counted(COUNT(pswpin), "page").text,
                counted(COUNT(swap_reads), "read").text, grouped(COUNT(pswpout)).text,
                counted(COUNT(swap_writes), "write").text);
    print_store(stream, result);
    if (COUNT(swap_ra))
        fprintf(stream, "  read-ahead %s, %s used\n", counted(COUNT(swap_ra), "page").text,
                grouped(COUNT(swap_ra_hit)).text);
    if (COUNT(swap_read_errors) || COUNT(swap_write_errors))
        fprintf(stream, "  errors     %s and %s failed\n", counted(COUNT(swap_read_errors), "read").text,
                counted(COUNT(swap_write_errors), "write").text);
    if (COUNT(raw_reads) || COUNT(raw_writes))
        fprintf(stream, "  raw disk   %s read, %s written\n", counted(COUNT(raw_reads), "block").text,
                grouped(COUNT(raw_writes)).text);
    if (COUNT(load_suspend))
        fprintf(stream, "  load       a task was swapped out %s\n", counted(COUNT(load_suspend), "time").text);
}

void summary_print(FILE *stream, const struct summary *summary, const struct boot_result *result)
{
    const uint64_t elapsed = COUNT(elapsed_ns);

    print_heading(stream, result);
    print_tasks(stream, summary);
    print_faults(stream, result);
    print_traffic(stream, result);
    fprintf(stream, "  guest time %s: %.0f%% user, %.0f%% kernel, %.0f%% waiting, %.0f%% idle\n",
            duration(elapsed).text, percent(COUNT(user_ns), elapsed), percent(COUNT(kernel_ns), elapsed),
            percent(COUNT(wait_ns), elapsed), percent(COUNT(idle_ns), elapsed));
}
