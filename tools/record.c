/* `secondhand record`: runs a program and writes its page references as a trace for `sim` and `replay`. */
#include <archive.h>
#include <archive_entry.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tools/boot/boot.h"
#include "tools/cli/output.h"
#include "tools/cli/terminal.h"
#include "tools/commands.h"
#include "tools/trace/trace.h"

enum { CHUNK_BYTES = 64 * 1024, LONGEST_LINE = 24 };

static const struct compressor {
    const char *extension, *filter;
    const char *options; /* no time stamp, so that the same run gives the same file; and speed before size */
} compressors[] = {
    {".gz", "gzip", "!timestamp"},
    {".xz", "xz", "compression-level=1"},
    {".zst", "zstd", NULL},
    {".bz2", "bzip2", NULL},
    {0},
};

static void check(struct archive *writer, const struct output *output, bool succeeded)
{
    if (!succeeded)
        give_up("cannot write %s: %s", output->path,
                archive_errno(writer) > 0 ? strerror(archive_errno(writer)) : archive_error_string(writer));
}

static struct archive *start_writer(const struct output *output)
{
    const char *extension = strrchr(output->path, '.');
    struct archive *writer = archive_write_new();
    struct archive_entry *entry = archive_entry_new();

    if (!writer || !entry)
        give_up("out of memory");
    for (const struct compressor *kind = compressors; extension && kind->extension; kind++)
        if (strcasecmp(extension, kind->extension) == 0)
            check(writer, output,
                  archive_write_add_filter_by_name(writer, kind->filter) >= ARCHIVE_WARN &&
                      archive_write_set_options(writer, kind->options) >= ARCHIVE_WARN);
    archive_entry_set_filetype(entry, AE_IFREG);
    check(writer, output,
          archive_write_set_format_raw(writer) == ARCHIVE_OK &&
              archive_write_set_bytes_in_last_block(writer, 1) == ARCHIVE_OK &&
              archive_write_open_FILE(writer, output->stream) == ARCHIVE_OK &&
              archive_write_header(writer, entry) == ARCHIVE_OK);
    archive_entry_free(entry);
    return writer;
}

static void write_trace(const struct output *output, const struct recording *recording)
{
    struct archive *writer = start_writer(output);
    char chunk[CHUNK_BYTES];
    struct text text = text_in(chunk, sizeof chunk);

    text.length = (size_t)snprintf(
        chunk, sizeof chunk,
        "# Recorded by secondhand " SECONDHAND_VERSION ": %" PRIu32 " references to %" PRIu32
        " pages; w marks a write.\n"
        "# Pages are numbered in the order of first use. An address that is mapped anew is a new page.\n"
        "# A line of " FREE_MARK "and a page says that the page was unmapped; sim and replay empty its frame.\n"
        "# window=%" PRIu32 ": references to the pages that a task last faulted on, up to this many, are left\n"
        "# out, but for the first write to each. Counts hold for frame counts well above the window.\n",
        recording->count - recording->frees, recording->pages, recording->window);
    for (uint32_t i = 0; i < recording->count; i++) {
        text_add(&text, recording->references[i] & REFERENCE_FREE ? FREE_MARK : "");
        text_add_number(&text, reference_page(recording->references[i]));
        text_add(&text, recording->references[i] & 1 ? "w\n" : "\n");
        if (text.length + LONGEST_LINE > text.size || i + 1 == recording->count) {
            check(writer, output, archive_write_data(writer, chunk, text.length) == (la_ssize_t)text.length);
            text = text_in(chunk, sizeof chunk);
            progress_bar("references written", i, recording->count);
        }
    }
    check(writer, output, archive_write_close(writer) == ARCHIVE_OK);
    archive_write_free(writer);
    progress_clear();
}

static int record_to(struct boot *boot, const char *path)
{
    struct boot_result result;
    struct recording recording;
    struct output output;

    boot_refuse_output(boot, path);
    output_refuse_twice(path, boot->log_path);
    output_open(&output, path);
    const char *name = output.path;
    boot->out = output.stream == stdout ? stderr : stdout;
    boot->err = stderr;
    if (!record_program(boot, &result, &recording)) {
        output_discard(&output);
        complain("no trace was written");
        return result.outcome == BOOT_REFUSED ? STATUS_BAD_INPUT : STATUS_FAILED;
    }
    if (result.open_line)
        fputc('\n', stderr);
    write_trace(&output, &recording);
    output_commit(&output);
    if (!boot->quiet)
        complain("wrote %" PRIu32 " references to %" PRIu32 " pages to %s, with a window of %" PRIu32,
                 recording.count - recording.frees, recording.pages, name, recording.window);
    if (recording.pages > MAX_REPLAY_PAGES)
        warning("replay takes at most %d distinct pages, so this trace is for sim and compare", MAX_REPLAY_PAGES);
    free(recording.references);
    return result.outcome == BOOT_OK ? STATUS_OK : STATUS_FAILED;
}

int command_record(int argc, char **argv)
{
    struct boot boot = {0};
    const char *path = NULL;
    struct command_line line = {
        .usage = "record [OPTIONS] -o TRACE -- PROGRAM [ARG...]",
        .about = "Runs a program as 'secondhand run' does, and writes its page references as a\n"
                 "trace that sim, replay and compare read.",
        .notes = "Here --record defaults to 256M. A larger --window gives a shorter trace, sooner.\n\n"
                 "Example:\n"
                 "  secondhand record -o sort.trace.gz --file rows.txt -- ./busybox sort rows.txt\n"
                 "  secondhand sim --policy opt --frames 384 sort.trace.gz",
        .kernel = &boot.kernel,
        .refused = REPLAY_OPTIONS,
        .takes_program = true,
        .operand_starts = true,
    };

    flags_add(&line, (const struct flag[]){
                         {"output", 'o', "TRACE", .text = &path,
                          .help = "the trace to write, compressed if it ends in .gz, .xz, .zst or .bz2; with -, "
                                  "the program's own output goes to standard error"},
                         {0}});
    boot_add_task_flags(&line, &boot);
    boot_add_machine_flags(&line, &boot);
    boot_add_single_run_flags(&line, &boot);
    boot_add_message_flags(&line, &boot);
    flags_parse(&line, argc, argv);
    if (!path)
        fail("record needs -o TRACE, before the program");
    if (!line.program.count && !boot.tasks.count)
        fail("record needs a program: -- PROGRAM [ARG...]");

    boot_load_tasks(&boot, &line.program);
    const int status = record_to(&boot, path);
    boot_free(&boot);
    flags_free(&line);
    return status;
}
