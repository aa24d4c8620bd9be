/* Temporary files without a name. */
#include "tools/boot/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/boot/locate.h"
#include "tools/cli/fail.h"

const char *scratch_folder(void)
{
    return setting("TMPDIR", "/tmp");
}

int scratch_create(void)
{
    int file = open(scratch_folder(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);

    if (file >= 0)
        return file;
    char *path = format_string("%s/secondhand-XXXXXX", scratch_folder());
    file = mkostemp(path, O_CLOEXEC);
    if (file < 0)
        give_up("cannot make a temporary file in %s: %s; TMPDIR names the folder", scratch_folder(), strerror(errno));
    unlink(path);
    free(path);
    return file;
}

int scratch_create_in(const char *folder, const char *name)
{
    if (!folder)
        return scratch_create();
    if (!*folder || (mkdir(folder, 0777) != 0 && errno != EEXIST))
        fail("cannot make the folder '%s': %s", folder, strerror(*folder ? errno : ENOENT));
    char *path = format_string("%s/%s", folder, name);
    const int file = open(path, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    if (file < 0)
        fail("cannot make %s: %s%s", path, strerror(errno), errno == EEXIST ? "; --keep overwrites nothing" : "");
    free(path);
    return file;
}

void scratch_write(int file, const void *bytes, size_t count)
{
    for (const char *rest = bytes; count;) {
        const ssize_t written = write(file, rest, count);
        if (written < 0)
            give_up("cannot write a temporary file: %s", strerror(errno));
        rest += written;
        count -= (size_t)written;
    }
}

uint64_t scratch_size(int file)
{
    struct stat status;

    return fstat(file, &status) == 0 ? (uint64_t)status.st_size : 0;
}
