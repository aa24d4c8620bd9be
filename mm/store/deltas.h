/*
 * A codec for arrays and for heaps of like records. It reads a page as rows of `stride` words, and expects
 * each column to go on as it did: to stay the same, or to rise or fall by the same step again.
 *
 * Each group of eight words is one byte, with a bit for each word that was not as expected, and then, for
 * each such word, its difference from the word above it. The low bits of a difference give its length:
 *
 *     low bits    00   01   10   011   111
 *     bytes        1    2    3     4     5
 *     signed bits  6   14   22    29    32
 */
#ifndef MM_STORE_DELTAS_H
#define MM_STORE_DELTAS_H

#include "mm/store/bytes.h"

enum { MM_DELTAS_MOST_STRIDE = 64 };

/* Returns the length, or 0 if that would be more than `room`. */
uint32_t mm_deltas_pack(const mm_word_t *page, uint32_t stride, uint8_t *packed, uint32_t room);

/* False unless the bytes make exactly one page. */
bool mm_deltas_unpack(const uint8_t *packed, uint32_t length, uint32_t stride, mm_word_t *page);

/* What mm_deltas_pack() would about return, judged from a sample of the page. */
uint32_t mm_deltas_estimate(const mm_word_t *page, uint32_t stride);

/* The stride at which the words of a small sample differ least. */
uint32_t mm_deltas_find_stride(const mm_word_t *page);

#endif
