/* Finds the kernel that the user chose, or the one that came with the command. */
#include "tools/boot/locate.h"

#include <stdlib.h>

#include "tools/cli/fail.h"
#include "tools/cli/installed.h"

const char *setting(const char *name, const char *otherwise)
{
    const char *value = getenv(name);

    return value && *value ? value : otherwise;
}

char *locate_kernel(const char *chosen)
{
    const char *path = chosen ? chosen : setting("SECONDHAND_KERNEL", NULL);

    return path ? format_string("%s", path) : installed_file("secondhand.elf");
}
