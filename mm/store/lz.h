/* A codec for text and whatever else repeats strings of bytes. It writes and reads LZ4's block format. */
#ifndef MM_STORE_LZ_H
#define MM_STORE_LZ_H

#include "mm/store/bytes.h"

enum { MM_LZ_HASH_BITS = 11 };

/* Where four bytes with each hash were last seen in the page. */
struct mm_lz_table {
    uint16_t position[1 << MM_LZ_HASH_BITS];
};

/*
 * Returns the length, or 0 if that would be more than `room`. It gives up as soon as it falls behind: it may take
 * `lead` bytes of the room at once, and the rest evenly on its way through the page.
 */
uint32_t mm_lz_pack(const uint8_t *page, struct mm_lz_table *table, uint8_t *packed, uint32_t room, uint32_t lead);

/* False unless the bytes make exactly one page. */
bool mm_lz_unpack(const uint8_t *packed, uint32_t length, uint8_t *page);

#endif
