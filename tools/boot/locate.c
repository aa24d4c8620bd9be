/* Finds the kernel in a build tree or an installation, wherever that has been moved to. */
#include "tools/boot/locate.h"

#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "tools/cli/fail.h"

const char *setting(const char *name, const char *otherwise)
{
    const char *value = getenv(name);

    return value && *value ? value : otherwise;
}

char *locate_kernel(const char *chosen)
{
    static const char *const places[] = {"secondhand.elf", "../lib/secondhand/secondhand.elf"};
    char self[PATH_MAX];

    chosen = chosen ? chosen : setting("SECONDHAND_KERNEL", NULL);
    if (chosen)
        return format_string("%s", chosen);
    if (!realpath("/proc/self/exe", self))
        return NULL;
    const char *folder = dirname(self);
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char *path = format_string("%s/%s", folder, places[i]);
        if (access(path, F_OK) == 0)
            return path;
        free(path);
    }
    return NULL;
}
