/*
 * Builds the QEMU command.
 *
 * The serial port goes to a regular file, which never makes the guest wait, and no path of the host's
 * reaches the guest. With QEMU counting instructions, the same command therefore gives the same log.
 */
#include "tools/boot/qemu.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/boot/iso.h"
#include "tools/boot/locate.h"
#include "tools/boot/payload.h"
#include "tools/boot/scratch.h"
#include "tools/cli/fail.h"
#include "tools/cli/shell.h"

#define DISK_NAME "swap.img"

_Static_assert((int)QEMU_FILES == CHILD_FILES, "QEMU gets each of its files");

enum { BOOT_LINE_BYTES = 2048, MULTIBOOT_SEARCH_BYTES = 8192, MULTIBOOT_HEADER_MAGIC = 0x1badb002 };

/* Without one, QEMU would take the file for an old Linux kernel, and hang. */
static bool has_multiboot_header(int file)
{
    uint32_t words[MULTIBOOT_SEARCH_BYTES / sizeof(uint32_t)];
    const ssize_t count = pread(file, words, sizeof words, 0) / (ssize_t)sizeof *words;

    for (ssize_t i = 0; i + 2 < count; i++)
        if (words[i] == MULTIBOOT_HEADER_MAGIC && words[i] + words[i + 1] + words[i + 2] == 0)
            return true;
    return false;
}

static int open_kernel(const char *path)
{
    const int kernel = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);

    if (kernel < 0)
        fail("cannot read the kernel %s: %s", path, strerror(errno));
    if (!has_multiboot_header(kernel))
        fail("%s is not a kernel: it has no Multiboot header", path);
    return kernel;
}

static void spell_boot_line(const struct boot *boot, const struct plan *plan, struct text *line)
{
    struct options defaults;

    options_init(&defaults);
    for (enum option_id id = 0; id < OPTIONS; id++) {
        if (!(boot->kernel.given & OPTION_BIT(id)) && plan->options.value[id] == defaults.value[id])
            continue;
        text_add(line, line->length ? " " : "");
        text_add(line, option_table[id].name);
        text_add(line, "=");
        options_spell(&plan->options, id, line);
    }
    if (boot->payload->task_options)
        text_add(line, boot->payload->task_options);
}

/* Adds an option, and its value if there is one, which the command then owns. */
static void add(struct qemu *qemu, const char *option, char *value)
{
    words_add(&qemu->arguments, format_string("%s", option));
    if (value)
        words_add(&qemu->arguments, value);
}

/* Hands QEMU a file, and returns an option's value: `before` and then the path under which QEMU finds it. */
static char *pass_file(struct qemu *qemu, enum qemu_file which, int file, const char *before)
{
    qemu->files[which] = file;
    return format_string("%s/dev/fd/%d", before, FIRST_CHILD_FILE + (int)which);
}

static int duplicate(int file)
{
    const int copy = fcntl(file, F_DUPFD_CLOEXEC, 0);

    if (copy < 0)
        give_up("cannot start QEMU: %s", strerror(errno));
    return copy;
}

static bool picks_accelerator(const struct words *arguments)
{
    for (size_t i = 0; i < arguments->count; i++)
        if (strstr(arguments->word[i], "accel") || strstr(arguments->word[i], "-enable-kvm"))
            return true;
    return false;
}

static void add_machine(struct qemu *qemu, const struct plan *plan, int ram)
{
    const bool whole = plan->memory % MIB == 0;
    char *size =
        format_string("%" PRIu64 "%c", whole ? plan->memory / MIB : plan->memory / 8192 * 8, whole ? 'M' : 'K');

    add(qemu, "-nodefaults", NULL);
    add(qemu, "-no-reboot", NULL);
    add(qemu, "-display", format_string("none"));
    add(qemu, "-nic", format_string("none"));
    add(qemu, "-device", format_string("isa-debug-exit,iobase=%#x", EXIT_PORT));
    add(qemu, "-serial", pass_file(qemu, QEMU_SERIAL, scratch_create(), "file:"));
    if (!picks_accelerator(&qemu->boot->qemu_arguments))
        add(qemu, "-accel", format_string("tcg,tb-size=128")); /* QEMU's own 1 GiB does not fit a modest ulimit -v */
    if (!qemu->boot->realtime)
        add(qemu, "-icount", format_string("shift=0,sleep=off"));
    if (ram) {
        char *backend = format_string("memory-backend-file,id=ram,share=on,size=%s,mem-path=", size);
        add(qemu, "-object", pass_file(qemu, QEMU_RAM, duplicate(ram), backend));
        add(qemu, "-machine", format_string("memory-backend=ram"));
        free(backend);
    }
    add(qemu, "-m", size);
}

static void add_kernel(struct qemu *qemu, const char *boot_line)
{
    const int kernel = open_kernel(qemu->kernel_path), archive = qemu->boot->payload->archive;

    if (qemu->boot->loader == LOADER_GRUB) {
        const int iso = scratch_create_in(qemu->boot->keep, ISO_NAME);
        iso_write(iso, kernel, archive, boot_line);
        close(kernel);
        add(qemu, "-drive", pass_file(qemu, QEMU_IMAGE, iso, "media=cdrom,format=raw,file="));
        add(qemu, "-boot", format_string("d"));
        return;
    }
    add(qemu, "-kernel", pass_file(qemu, QEMU_IMAGE, kernel, ""));
    if (archive)
        add(qemu, "-initrd", pass_file(qemu, QEMU_ARCHIVE, duplicate(archive), ""));
    add(qemu, "-append", format_string("%s", boot_line));
}

static int make_disk(const char *folder, uint32_t slots)
{
    const int disk = scratch_create_in(folder, DISK_NAME);

    scratch_write(disk, SWAP_DISK_MARK, sizeof SWAP_DISK_MARK - 1);
    if (ftruncate(disk, ((off_t)slots + 1) * MM_PAGE_SIZE) != 0)
        give_up("cannot make the swap disk: %s", strerror(errno));
    return disk;
}

#define DRIVE "if=none,id=swap,format=raw,werror=report,rerror=report,"

/* The -drive for the user's own file, or for a specification such as blkdebug:CONF:IMAGE. */
static char *describe_disk(const char *disk)
{
    struct stat status;
    const bool is_file = stat(disk, &status) == 0;

    if (!is_file && !strchr(disk, ':'))
        fail("cannot use the disk %s: %s", disk, strerror(errno));
    const bool read_only = is_file && (access(disk, W_OK) != 0 || !(status.st_mode & 0222));
    char *escaped = allocate(2 * strlen(disk) + 1, 1), *end = escaped;
    for (const char *at = disk; *at; at++) {
        *end++ = *at;
        if (*at == ',')
            *end++ = ',';
    }
    char *drive = format_string(DRIVE "%sfile=%s%s", read_only ? "readonly=on," : "",
                                is_file && disk[0] != '/' ? "./" : "", escaped);
    free(escaped);
    return drive;
}

static void add_disk(struct qemu *qemu, const struct plan *plan)
{
    const struct boot *boot = qemu->boot;

    if (plan->options.store != STORE_VIRTIO || (boot->disk && strcmp(boot->disk, "none") == 0))
        return;
    add(qemu, "-drive",
        boot->disk ? describe_disk(boot->disk)
                   : pass_file(qemu, QEMU_DISK, make_disk(boot->keep, plan->disk_slots), DRIVE "cache=unsafe,file="));
    add(qemu, "-device", format_string("virtio-blk-pci,drive=swap,disable-legacy=off"));
}

void qemu_prepare(struct qemu *qemu, const struct boot *boot, const struct plan *plan, int ram)
{
    char boot_line[BOOT_LINE_BYTES];
    struct text line = text_in(boot_line, sizeof boot_line);

    *qemu = (struct qemu){.boot = boot, .kernel_path = locate_kernel(boot->kernel_path)};
    if (!qemu->kernel_path)
        give_up("cannot find secondhand.elf beside this command or in ../lib/secondhand; run make, or give --kernel");
    spell_boot_line(boot, plan, &line);
    add(qemu, setting("SECONDHAND_QEMU", "qemu-system-i386"), NULL);
    add_machine(qemu, plan, ram);
    add_disk(qemu, plan);
    add_kernel(qemu, boot_line);
    for (size_t i = 0; i < boot->qemu_arguments.count; i++)
        add(qemu, boot->qemu_arguments.word[i], NULL);
}

void qemu_start(const struct qemu *qemu)
{
    struct child_setup setup = {qemu->arguments.word, STDERR_FILENO, .timeout = qemu->boot->timeout};

    memcpy(setup.files, qemu->files, sizeof setup.files);
    if (!child_start(&setup))
        give_up("cannot run %s: %s; on Debian, install qemu-system-x86", setup.arguments[0], strerror(errno));
}

void qemu_free(struct qemu *qemu)
{
    for (size_t i = 0; i < qemu->arguments.count; i++)
        free((char *)qemu->arguments.word[i]);
    words_free(&qemu->arguments);
    for (enum qemu_file which = 0; which < QEMU_FILES; which++)
        if (qemu->files[which])
            close(qemu->files[which]);
    free(qemu->kernel_path);
}

/* Prints the redirection for one of the run's own files, and returns whether QEMU has that file. */
static bool show_scratch(const struct qemu *qemu, enum qemu_file which, const char *redirection, const char *name)
{
    if (!qemu->files[which])
        return false;
    fprintf(stderr, " %d%s", FIRST_CHILD_FILE + (int)which, redirection);
    shell_print(stderr, qemu->boot->keep ? qemu->boot->keep : "DIR");
    fprintf(stderr, "/%s", name);
    return true;
}

void qemu_show(const struct qemu *qemu)
{
    bool needs_files = false;

    complain("the QEMU command was:");
    fputc(' ', stderr);
    for (size_t i = 0; i < qemu->arguments.count; i++) {
        fputc(' ', stderr);
        shell_print(stderr, qemu->arguments.word[i]);
    }
    if (qemu->boot->loader == LOADER_GRUB) {
        needs_files = show_scratch(qemu, QEMU_IMAGE, "<", ISO_NAME);
    } else {
        fprintf(stderr, " %d<", FIRST_CHILD_FILE + QEMU_IMAGE);
        shell_print(stderr, qemu->kernel_path);
    }
    fprintf(stderr, " %d>&1", FIRST_CHILD_FILE + QEMU_SERIAL);
    needs_files |= show_scratch(qemu, QEMU_ARCHIVE, "<", ARCHIVE_NAME);
    needs_files |= show_scratch(qemu, QEMU_DISK, "<>", DISK_NAME);
    needs_files |= show_scratch(qemu, QEMU_RAM, "<>", "guest.ram");
    fputc('\n', stderr);
    if (needs_files && !qemu->boot->keep)
        fputs("  (--keep DIR saves the files that it needs)\n", stderr);
}
