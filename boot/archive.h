/* Reads a cpio archive in the "newc" format, as `cpio -o -H newc` writes it. */
#ifndef BOOT_ARCHIVE_H
#define BOOT_ARCHIVE_H

#include "common/text.h"

/* A file, a folder, a named pipe, or a symbolic link, whose bytes are its target. It stays where it lies. */
struct archive_member {
    const char *name;
    const uint8_t *bytes;
    uint32_t size;
    uint32_t mode;     /* as stat() has it */
    uint64_t identity; /* the same for all hard links to one file, and 0 if it has none */
};

typedef void member_handler(const struct archive_member *member);

bool archive_is(const uint8_t *bytes, uint32_t size);

/* Passes on each member. Returns NULL, or what is wrong. */
const char *archive_read(const uint8_t *bytes, uint32_t size, member_handler *on_member);

#endif
