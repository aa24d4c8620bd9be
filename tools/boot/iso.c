/* Makes the ISO for --boot grub with grub-mkrescue, in a temporary folder that is gone before QEMU starts. */
#include "tools/boot/iso.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/boot/child.h"
#include "tools/boot/locate.h"
#include "tools/boot/payload.h"
#include "tools/boot/scratch.h"
#include "tools/cli/fail.h"

#define PACKAGES "on Debian, install grub-common, grub-pc-bin and xorriso"

enum { OPEN_FOLDERS = 16, COPY_BYTES = 1 << 20 };

/* GRUB's files for the BIOS. Without them grub-mkrescue makes, in silence, an ISO that cannot boot. */
static const char *find_platform(void)
{
    static const char *const usual[] = {"/usr/lib/grub/i386-pc", "/usr/local/lib/grub/i386-pc",
                                        "/usr/share/grub2/i386-pc", NULL};
    const char *chosen[] = {setting("SECONDHAND_GRUB", NULL), NULL};
    const char *const *folders = chosen[0] ? chosen : usual;

    for (const char *const *folder = folders; *folder; folder++) {
        char *image = format_string("%s/cdboot.img", *folder);
        const bool found = access(image, R_OK) == 0;
        free(image);
        if (found)
            return *folder;
    }
    give_up("--boot grub needs GRUB's files for the BIOS, which are not in %s; " PACKAGES, folders[0]);
}

static bool copy_all(int to, int from)
{
    off_t offset = 0;
    ssize_t count = 0;

    do
        count = sendfile(to, from, &offset, COPY_BYTES);
    while (count > 0);
    return count == 0;
}

static bool copy_file(int folder, const char *path, int from)
{
    const int to = openat(folder, path, O_CREAT | O_WRONLY | O_CLOEXEC, 0644);

    return to >= 0 && copy_all(to, from) && close(to) == 0;
}

static bool write_menu(int folder, const char *path, const char *boot_line, bool module)
{
    const int menu = openat(folder, path, O_CREAT | O_WRONLY | O_CLOEXEC, 0644);

    /* When loading fails, try once more with GRUB's messages on the serial port, and then turn the machine off. */
    return menu >= 0 &&
           dprintf(menu,
                   "for attempt in quiet aloud; do\n"
                   "    if multiboot /boot/secondhand.elf %s; then\n"
                   "        if %s; then boot; fi\n"
                   "    fi\n"
                   "    serial; terminfo serial dumb; terminal_output serial\n"
                   "done\n"
                   "halt\n",
                   boot_line, module ? "module --nounzip /boot/" ARCHIVE_NAME " " ARCHIVE_NAME : "true") > 0 &&
           close(menu) == 0;
}

static bool fill_tree(const char *path, int kernel, int archive, const char *boot_line)
{
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    return folder >= 0 && mkdirat(folder, "tree", 0755) == 0 && mkdirat(folder, "tree/boot", 0755) == 0 &&
           mkdirat(folder, "tree/boot/grub", 0755) == 0 && copy_file(folder, "tree/boot/secondhand.elf", kernel) &&
           (!archive || copy_file(folder, "tree/boot/" ARCHIVE_NAME, archive)) &&
           write_menu(folder, "tree/boot/grub/grub.cfg", boot_line, archive != 0) && close(folder) == 0;
}

static bool fetch_iso(int iso, const char *path)
{
    const int made = open(path, O_RDONLY | O_CLOEXEC);

    return made >= 0 && copy_all(iso, made) && close(made) == 0;
}

/* Returns what went wrong, or NULL. */
static char *run_mkrescue(int iso, const char *folder, const char *platform, int messages)
{
    char *tree = format_string("%s/tree", folder), *made = format_string("%s/" ISO_NAME, folder), *problem = NULL;
    const char *arguments[] = {"grub-mkrescue",
                               "--directory",
                               platform,
                               "--fonts=",
                               "--locales=",
                               "--themes=",
                               "--install-modules=normal multiboot halt true serial terminfo terminal",
                               "--output",
                               made,
                               tree,
                               NULL};
    const struct child_setup setup = {arguments, messages, .temporary_folder = folder, .has_children = true};
    struct child_end end;
    bool started = child_start(&setup);

    if (!started && errno == ENOENT) {
        arguments[0] = "grub2-mkrescue"; /* as Fedora and SUSE name it */
        started = child_start(&setup);
    }
    if (!started)
        problem = format_string("cannot run grub-mkrescue: %s; " PACKAGES, strerror(errno));
    else if (child_ended(true, &end) && end.status != 0)
        problem = format_string("grub-mkrescue failed; " PACKAGES);
    else if (!fetch_iso(iso, made))
        problem = format_string("cannot copy the ISO: %s", strerror(errno));
    free(tree);
    free(made);
    return problem;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position)
{
    (void)status, (void)kind, (void)position;
    remove(path);
    return 0;
}

static void show_messages(int messages)
{
    char chunk[BUFSIZ];

    lseek(messages, 0, SEEK_SET);
    for (ssize_t count; (count = read(messages, chunk, sizeof chunk)) > 0;)
        fwrite(chunk, 1, (size_t)count, stderr);
}

void iso_write(int iso, int kernel, int archive, const char *boot_line)
{
    const char *platform = find_platform();
    const int messages = scratch_create();
    char *folder = format_string("%s/secondhand-XXXXXX", scratch_folder());

    child_guard();
    if (!mkdtemp(folder))
        give_up("cannot make a temporary folder in %s: %s", scratch_folder(), strerror(errno));
    char *problem = fill_tree(folder, kernel, archive, boot_line)
                        ? run_mkrescue(iso, folder, platform, messages)
                        : format_string("cannot write the ISO's files in %s: %s", scratch_folder(), strerror(errno));
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    child_release();
    if (problem) {
        show_messages(messages);
        give_up("%s", problem);
    }
    close(messages);
    free(folder);
}
