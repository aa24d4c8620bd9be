/*
 * Copying and clearing whole pages.
 *
 * QEMU runs a `rep` instruction as a loop, a word at a time. Unrolled 8-byte moves through xmm0 copy a
 * page in as many instructions and under half of the real time. They change only the low half of that
 * register, which belongs to the task and is put back.
 */
#ifndef DRIVERS_PAGE_H
#define DRIVERS_PAGE_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the CPU has SSE, and it is turned on. */
extern bool page_moves_use_sse;

void page_copy(void *target, const void *source);
void page_clear(void *target);

#endif
