/* One boot from start to end: plan the machine, start QEMU, follow the log, decide the outcome. */
#include "tools/boot/boot.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tools/boot/locate.h"
#include "tools/boot/outcome.h"
#include "tools/boot/payload.h"
#include "tools/cli/output.h"
#include "tools/cli/terminal.h"

enum { CHUNK_BYTES = 64 * 1024, POLL_MICROSECONDS = 5000, DISCARD_BYTES = 16 << 20 };

void boot_add_machine_flags(struct command_line *line, struct boot *boot)
{
    flags_add(
        line,
        (const struct flag[]){
            {"boot", 0, "direct|grub", .choice = &boot->loader,
             .help = "QEMU's own loader (default), or GRUB from an ISO"},
            {"mem", 0, "SIZE", .size = &boot->memory, .minimum = LEAST_MEMORY, .maximum = 65536 * MIB,
             .help = "guest RAM, such as 64M; by default enough for the frames, swap and files"},
            {"realtime", .on = &boot->realtime,
             .help = "use the host's clock and not a count of instructions, so that runs differ"},
            {"timeout", 0, "SECONDS", .real = &boot->timeout, .help = "stop QEMU after this much real time"},
            {"qemu-arg", 0, "ARG", .list = &boot->qemu_arguments, .help = "one more argument for QEMU; repeatable"},
            {"kernel", 0, "FILE", .text = &boot->kernel_path, .help = "boot this secondhand.elf"},
            {0}});
}

void boot_add_message_flags(struct command_line *line, struct boot *boot)
{
    flags_add(line, (const struct flag[]){
                        {"quiet", 'q', .on = &boot->quiet, .help = "no summary and no warnings"},
                        {"unsupported", .on = &boot->show_unsupported,
                         .help = "name the unsupported system calls that were made, even if no task failed"},
                        {0}});
}

void boot_add_single_run_flags(struct command_line *line, struct boot *boot)
{
    flags_add(line, (const struct flag[]){
                        {"log", 0, "FILE", .text = &boot->log_path, .help = "keep the raw serial log"},
                        {"disk", 0, "FILE", .text = &boot->disk,
                         .help = "swap to this marked disk image or QEMU file specification, and not to a scratch "
                                 "file; implies --store virtio; 'none' attaches no disk"},
                        {"keep", 0, "DIR", .text = &boot->keep,
                         .help = "leave the archive, ISO and scratch disk in DIR, to repeat the run with QEMU alone"},
                        {0}});
}

void boot_refuse_output(const struct boot *boot, const char *path)
{
    char *kernel = locate_kernel(boot->kernel_path);

    output_refuse_input(path, kernel);
    output_refuse_input(path, boot->disk);
    for (size_t i = 0; i < boot->payload->input_count; i++)
        output_refuse_input(path, boot->payload->inputs[i]);
    free(kernel);
}

/* Reads the next bytes of the log, and gives the disk space of old ones back. False when there are none yet. */
static bool read_log(int serial, off_t *position, struct transcript *transcript)
{
    char chunk[CHUNK_BYTES];
    const ssize_t count = pread(serial, chunk, sizeof chunk, *position);

    if (count <= 0)
        return false;
    transcript_add(transcript, chunk, (size_t)count);
    transcript_flush(transcript);
    if ((*position + count) / DISCARD_BYTES > *position / DISCARD_BYTES)
        fallocate(serial, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, *position);
    *position += count;
    return true;
}

static struct child_end follow(const struct qemu *qemu, struct transcript *transcript)
{
    const double start = monotonic_seconds();
    struct child_end end = {0};
    off_t position = 0;

    qemu_start(qemu);
    for (bool ended = false;;) {
        ended = ended || child_ended(false, &end);
        const bool more = read_log(qemu->files[QEMU_SERIAL], &position, transcript);
        if (ended && !more)
            break;
        if (transcript->write_error)
            child_kill();
        transcript_show_progress(transcript, monotonic_seconds() - start);
        if (!more)
            usleep(POLL_MICROSECONDS);
    }
    transcript_finish(transcript);
    transcript->result->seconds = monotonic_seconds() - start;
    return end;
}

void boot_run_recording(const struct boot *boot, struct boot_result *result, int ram)
{
    const struct plan plan = plan_machine(boot, ram != 0);
    struct transcript *transcript = allocate(1, sizeof *transcript);
    struct output log = {0};
    struct qemu qemu;

    if (boot->log_path) {
        boot_refuse_output(boot, boot->log_path);
        output_open(&log, boot->log_path);
    }
    *result = (struct boot_result){.config = plan.options};
    transcript->boot = boot;
    transcript->result = result;
    transcript->log = log.stream;
    qemu_prepare(&qemu, boot, &plan, ram);

    child_guard();
    const struct child_end end = follow(&qemu, transcript);
    if (transcript->write_error && !child_interrupted())
        give_up("cannot write %s: %s", log.stream && ferror(log.stream) ? log.path : "the tasks' output",
                strerror(transcript->write_error));
    if (log.stream && !ferror(log.stream))
        output_commit(&log);
    child_release();

    outcome_decide(&qemu, transcript, end);
    qemu_free(&qemu);
    free(transcript);
}

void boot_run(const struct boot *boot, struct boot_result *result)
{
    boot_run_recording(boot, result, 0);
}

void boot_free(struct boot *boot)
{
    if (boot->payload)
        payload_free(boot->payload);
    words_free(&boot->qemu_arguments);
    words_free(&boot->tasks);
    words_free(&boot->files);
    words_free(&boot->environment);
}
