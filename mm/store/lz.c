/*
 * A block is a row of sequences: a token, literal bytes, and a match, which copies bytes from earlier in the page.
 *
 *     token  [more literal count]  literals  distance (2 bytes)  [more match length]
 *
 * The token's high four bits count the literals, and its low four give the match's length less 4. Either, at 15,
 * goes on in further bytes, up to the first that is not 255. The last sequence ends after its literals.
 */
#include "mm/store/lz.h"

enum {
    LEAST_MATCH = 4,
    MORE = 15,
    LAST_LITERALS = 5,              /* the format ends each block with at least these */
    LAST_MATCH = MM_PAGE_SIZE - 12, /* and starts no match after this */
    WIDE = 8,                       /* bytes that one step of a copy moves */
    SKIP_SHIFT = 3,                 /* the search goes a byte faster after each 8 tries without a match */
};

/* May read and write up to WIDE bytes more than `count`. */
MM_STORE_INLINE void copy_wide(uint8_t *to, const uint8_t *from, uint32_t count)
{
    store32(to, load32(from));
    store32(to + 4, load32(from + 4));
    for (uint32_t done = WIDE; done < count; done += WIDE) {
        store32(to + done, load32(from + done));
        store32(to + done + 4, load32(from + done + 4));
    }
}

MM_STORE_INLINE uint32_t hash(uint32_t bytes)
{
    return bytes * 0x9E3779B1U >> (32 - MM_LZ_HASH_BITS);
}

MM_STORE_INLINE uint8_t *put_more(uint8_t *to, uint32_t count)
{
    for (count -= MORE; count >= 255; count -= 255)
        *to++ = 255;
    *to++ = (uint8_t)count;
    return to;
}

/* Writes a token that counts the literals, and what continues that count. */
MM_STORE_INLINE uint8_t *put_token(uint8_t *to, uint32_t literals)
{
    *to++ = (uint8_t)((literals < MORE ? literals : MORE) << 4);
    return literals < MORE ? to : put_more(to, literals);
}

/* Moves `*at` on to the next four bytes that were seen before, and returns where; or to past LAST_MATCH. */
MM_STORE_INLINE uint32_t find_match(const uint8_t *page, struct mm_lz_table *table, uint32_t *at)
{
    for (uint32_t pace = 1 << SKIP_SHIFT; *at <= LAST_MATCH; *at += pace++ >> SKIP_SHIFT) {
        const uint32_t bytes = load32(page + *at);
        uint16_t *const last = &table->position[hash(bytes)];
        const uint32_t earlier = *last;
        *last = (uint16_t)*at;
        if (load32(page + earlier) == bytes)
            return earlier;
    }
    return 0;
}

/* Where the bytes from `at` on stop being those from `earlier` on. */
MM_STORE_INLINE uint32_t match_end(const uint8_t *page, uint32_t at, const uint8_t *earlier)
{
    for (; at <= MM_PAGE_SIZE - LAST_LITERALS - 4; at += 4, earlier += 4) {
        const uint32_t differing = load32(page + at) ^ load32(earlier);
        if (differing)
            return at + (uint32_t)__builtin_ctz(differing) / 8;
    }
    return at;
}

/* The most that a sequence takes, but for what MM_PACKED_SLACK covers. */
MM_STORE_INLINE uint32_t sequence_bytes(uint32_t literals, uint32_t match)
{
    return literals + (literals + match) / 128;
}

uint32_t mm_lz_pack(const uint8_t *page, struct mm_lz_table *table, uint8_t *packed, uint32_t room, uint32_t lead)
{
    const uint8_t *const first_limit = packed + lead;
    const uint32_t rate = room - lead;
    uint8_t *to = packed;
    uint32_t done = 0;

    __builtin_memset(table, 0, sizeof *table);
    for (uint32_t at = 1;; done = at) {
        const uint32_t earlier = find_match(page, table, &at);
        if (at > LAST_MATCH)
            break;
        const uint32_t literals = at - done, distance = at - earlier;
        at = match_end(page, at + LEAST_MATCH, page + earlier + LEAST_MATCH);
        const uint32_t match = at - done - literals - LEAST_MATCH;
        if (to + sequence_bytes(literals, match) > first_limit + at * rate / MM_PAGE_SIZE)
            return 0;
        uint8_t *const token = to;
        to = put_token(to, literals);
        copy_wide(to, page + done, literals);
        store32(to + literals, distance);
        to += literals + 2;
        *token |= (uint8_t)(match < MORE ? match : MORE);
        if (match >= MORE)
            to = put_more(to, match);
    }
    const uint32_t literals = MM_PAGE_SIZE - done;
    if (to + 2 + sequence_bytes(literals, 0) > packed + room)
        return 0;
    to = put_token(to, literals);
    __builtin_memcpy(to, page + done, literals);
    return (uint32_t)(to + literals - packed);
}

/* Reads what continues a count of MORE. Past `end` it stops, which its caller's next check finds. */
MM_STORE_INLINE uint32_t take_more(const uint8_t **from, const uint8_t *end)
{
    uint32_t count = MORE, byte = 0;

    do {
        byte = *(*from)++;
        count += byte;
    } while (byte == 255 && *from < end);
    return count;
}

static void copy_bytes(uint8_t *to, const uint8_t *from, uint32_t count)
{
    for (uint32_t done = 0; done < count; done++)
        to[done] = from[done];
}

/* Copies forwards, so that a match may repeat bytes of its own. `left` bytes of the page start at `to`. */
static __attribute__((noinline)) void copy_carefully(uint8_t *to, uint32_t distance, uint32_t count, uint32_t left)
{
    uint32_t done = 0;

    if (distance < 4 && count > 12) {
        /* Whatever repeats at a distance repeats at four times that distance too. */
        copy_bytes(to, to - distance, done = 12);
        distance *= 4;
    }
    for (; distance >= 4 && done < count && done + 4 <= left; done += 4)
        store32(to + done, load32(to + done - distance));
    if (done < count)
        copy_bytes(to + done, to + done - distance, count - done);
}

bool mm_lz_unpack(const uint8_t *packed, uint32_t length, uint8_t *page)
{
    const uint8_t *from = packed, *const end = packed + length;
    uint32_t done = 0;

    while (from < end) {
        const uint32_t token = *from++;
        if (token >> 4) {
            const uint32_t literals = token >> 4 == MORE ? take_more(&from, end) : token >> 4;
            if ((ptrdiff_t)literals >= end - from || done + literals > MM_PAGE_SIZE - WIDE) {
                if ((ptrdiff_t)literals != end - from || done + literals != MM_PAGE_SIZE)
                    return false;
                __builtin_memcpy(page + done, from, literals);
                return true;
            }
            copy_wide(page + done, from, literals);
            from += literals;
            done += literals;
        }
        const uint32_t distance = load32(from) & 0xFFFF;
        from += 2;
        const uint32_t match = LEAST_MATCH + ((token & MORE) == MORE ? take_more(&from, end) : token & MORE);
        if (distance - 1 >= done)
            return false;
        if (distance >= 4 && done + match <= MM_PAGE_SIZE - WIDE)
            copy_wide(page + done, page + done - distance, match);
        else if (done + match <= MM_PAGE_SIZE)
            copy_carefully(page + done, distance, match, MM_PAGE_SIZE - done);
        else
            return false;
        done += match;
    }
    return false;
}
