/* For files=inplace. A file is mapped where it lies only from whole pages of its own, so each is copied to such pages.
 */
#ifndef KERNEL_LINUX_FILES_IN_PLACE_H
#define KERNEL_LINUX_FILES_IN_PLACE_H

#include "boot/archive.h"

/* While RAM can still be set aside. */
void in_place_reserve_memory(void);

/* The copy, with zeros after its end, or NULL without that option. Call it for each file, in the image's order. */
const uint8_t *in_place_copy(const struct archive_member *member);

/* Under audit, panics if a copy has changed. */
void in_place_verify(void);

#endif
