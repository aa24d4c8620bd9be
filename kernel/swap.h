/* The swap device, RAM disk or virtio, as a store for the pager. */
#ifndef KERNEL_SWAP_H
#define KERNEL_SWAP_H

#include <secondhand/store.h>

/* Opens the device that the options name, and settles `swap=auto` for virtio. Refuses a disk that is not ours. */
struct mm_store *swap_open(void);

/* For any interrupt but the timer's. */
void swap_interrupt(void);

/* Whether a request is with a real device, which works in the host's time. */
bool swap_waits_for_host(void);

#endif
