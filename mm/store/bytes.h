/* A page as words, and little-endian numbers at any alignment. */
#ifndef MM_STORE_BYTES_H
#define MM_STORE_BYTES_H

#include <secondhand/types.h>

#define MM_STORE_INLINE static inline __attribute__((always_inline))

/* Four aligned bytes of a page, whatever type its task gave them. */
typedef uint32_t __attribute__((may_alias)) mm_word_t;

enum { MM_PAGE_WORDS = MM_PAGE_SIZE / sizeof(mm_word_t) };

/* The codecs move whole words and check their bounds once in a while, so a buffer for packed bytes has this many more.
 */
enum { MM_PACKED_SLACK = 64 };

MM_STORE_INLINE uint32_t little_endian(uint32_t value)
{
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? value : __builtin_bswap32(value);
}

MM_STORE_INLINE uint32_t load32(const uint8_t *from)
{
    uint32_t value;

    __builtin_memcpy(&value, from, sizeof value);
    return little_endian(value);
}

MM_STORE_INLINE void store32(uint8_t *to, uint32_t value)
{
    value = little_endian(value);
    __builtin_memcpy(to, &value, sizeof value);
}

#endif
