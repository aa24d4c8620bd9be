/* The swap device, a plain or compressed RAM disk or virtio, as a store for the pager. */
#ifndef KERNEL_SWAP_H
#define KERNEL_SWAP_H

#include <secondhand/compressed.h>

/* Opens the device that the options name, and settles its size. Refuses a disk that is not ours. */
struct mm_store *swap_open(void);

/* The pager's `on_slot_free`. */
void swap_free_slot(struct mm_store *self, mm_slot_t slot);

/* The RAM that the store takes. Only the compressed store counts its pages. */
struct mm_compressed_usage swap_usage(void);

/* For any interrupt but the timer's. */
void swap_interrupt(void);

/* Whether a request is with a real device, which works in the host's time. */
bool swap_waits_for_host(void);

#endif
