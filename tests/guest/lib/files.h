/* What the cases about files share. */
#ifndef TESTS_GUEST_FILES_H
#define TESTS_GUEST_FILES_H

#include "tests/guest/lib/cases.h"

#include <sys/stat.h>

/* Makes an empty folder, and goes there. */
static inline void enter_scratch(void)
{
    char name[] = "/tmp/caseXXXXXX";

    mkdir("/tmp", 01777);
    umask(022);
    CHECK(mkdtemp(name) && chdir(name) == 0);
}

/* Returns the new file, open for reading and writing at its end. */
static inline int make_file(const char *name, const char *text)
{
    const int file = open(name, O_RDWR | O_CREAT | O_TRUNC, 0755);

    CHECK(file >= 0 && write(file, text, strlen(text)) == (ssize_t)strlen(text));
    return file;
}

static inline bool has_text(const char *name, const char *text)
{
    char bytes[256];
    const int file = open(name, O_RDONLY);
    const ssize_t count = read(file, bytes, sizeof bytes);

    close(file);
    return count == (ssize_t)strlen(text) && memcmp(bytes, text, strlen(text)) == 0;
}

/* Of a link itself. Zeros if there is nothing of that name. */
static inline struct stat64 status_of(const char *name)
{
    struct stat64 status = {0};

    lstat64(name, &status);
    return status;
}

#endif
