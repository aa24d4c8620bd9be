/* Reads a cpio archive in the "newc" format, as `cpio -o -H newc` writes it. */
#ifndef BOOT_ARCHIVE_H
#define BOOT_ARCHIVE_H

#include "common/text.h"

typedef void member_handler(const char *name, const uint8_t *bytes, uint32_t size);

bool archive_is(const uint8_t *bytes, uint32_t size);

/* Passes on each regular file, which stays where it lies. Returns NULL, or what is wrong. */
const char *archive_read(const uint8_t *bytes, uint32_t size, member_handler *on_member);

#endif
