/* What the whole run shares: its options, and memory that is set aside at boot. */
#ifndef KERNEL_RUN_H
#define KERNEL_RUN_H

#include "common/options.h"

extern struct options options;

/* Pages for the rest of the run, not zeroed. Ends the run if RAM is too small, naming `purpose`. */
void *boot_pages(uint32_t count, const char *purpose);

#endif
