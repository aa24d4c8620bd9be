/* Looks from the real place of this executable, so a link to it or a moved prefix works too. */
#include "tools/cli/installed.h"

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "tools/cli/fail.h"

char *installed_file(const char *name)
{
    static const char *const places[] = {"", "../lib/secondhand/"};
    char self[PATH_MAX];

    if (!realpath("/proc/self/exe", self))
        return NULL;
    const char *folder = dirname(self);
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char *path = format_string("%s/%s%s", folder, places[i], name);
        if (access(path, F_OK) == 0)
            return path;
        free(path);
    }
    return NULL;
}
