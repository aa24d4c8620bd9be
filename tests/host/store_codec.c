/* The compressed store's two codecs. Buffers are as small as their contracts allow, so the sanitizer sees any excess.
 */
#include <criterion/criterion.h>
#include <lz4.h>
#include <lz4hc.h>
#include <stdlib.h>
#include <string.h>

#include "mm/store/codec.h"
#include "tests/host/store_pages.h"

enum { ROOM = MM_PAGE_SIZE - 128 };

static struct mm_lz_table table;

static uint8_t *with_slack(const void *bytes, uint32_t length)
{
    return memcpy(calloc(1, length + MM_PACKED_SLACK), bytes, length);
}

/* Unpacks into `page` from a copy of the bytes that has no more than the slack after it. */
static bool unpack(uint32_t method, const void *bytes, uint32_t length, void *page)
{
    uint8_t *packed = with_slack(bytes, length);
    const bool whole =
        method == MM_METHOD_LZ ? mm_lz_unpack(packed, length, page) : mm_deltas_unpack(packed, length, method, page);

    free(packed);
    return whole;
}

static void expect_unpacks(uint32_t method, const void *bytes, uint32_t length, const void *page)
{
    void *again = store_page(PAGE_NOISE, 1);

    cr_assert(unpack(method, bytes, length, again), "method %u, %u bytes", method, length);
    cr_assert_arr_eq(again, page, MM_PAGE_SIZE);
    free(again);
}

static uint32_t pack(uint32_t method, const void *page, uint8_t *packed, uint32_t room)
{
    return method == MM_METHOD_LZ ? mm_lz_pack(page, &table, packed, room, room)
                                  : mm_deltas_pack(page, method, packed, room);
}

Test(store_codec, every_method_gives_back_every_kind_of_page_and_keeps_to_its_room)
{
    for (uint64_t seed = 0; seed < 1200; seed++) {
        const uint32_t method = seed / PAGE_KINDS % 3 ? (uint32_t)seed / 18 % MM_DELTAS_MOST_STRIDE + 1 : MM_METHOD_LZ;
        void *page = store_page(seed % PAGE_KINDS, seed);
        uint8_t *packed = malloc(2 * MM_PAGE_SIZE + MM_PACKED_SLACK);
        const uint32_t length = pack(method, page, packed, 2 * MM_PAGE_SIZE);
        expect_unpacks(method, packed, length, page);
        free(packed);

        uint64_t draws = seed;
        const uint32_t too_little = seed % 2 ? length - 1 : store_draw(&draws, length);
        packed = malloc(too_little + MM_PACKED_SLACK);
        cr_assert_eq(pack(method, page, packed, too_little), 0);
        free(packed);
        free(page);
    }
}

Test(store_codec, a_difference_takes_the_bytes_that_the_format_says)
{
    static const struct {
        int32_t most;
        uint32_t bytes;
    } limits[] = {{31, 1}, {8191, 2}, {(1 << 21) - 1, 3}, {(1 << 28) - 1, 4}};
    static mm_word_t page[MM_PAGE_WORDS];
    static uint8_t packed[ROOM + MM_PACKED_SLACK];

    for (uint32_t index = 0; index < 16; index++) {
        const uint32_t beyond = index & 1, size = (uint32_t)limits[index / 4].most + beyond;
        page[MM_PAGE_WORDS - 1] = index & 2 ? ~size : size;
        const uint32_t length = mm_deltas_pack(page, 3, packed, ROOM);
        cr_assert_eq(length, MM_PAGE_WORDS / 8 + limits[index / 4].bytes + beyond);
        expect_unpacks(3, packed, length, page);
    }
}

Test(store_codec, liblz4_and_this_codec_read_each_other)
{
    static char packed[2 * MM_PAGE_SIZE + MM_PACKED_SLACK], again[MM_PAGE_SIZE];
    uint64_t ours = 0, theirs = 0;

    for (uint64_t seed = 0; seed < 900; seed++) {
        char *page = store_page(seed % 2 ? PAGE_PATCHWORK : seed / 2 % PAGE_KINDS, seed);
        int length = (int)pack(MM_METHOD_LZ, page, (uint8_t *)packed, 2 * MM_PAGE_SIZE);
        cr_assert_eq(LZ4_decompress_safe(packed, again, length, MM_PAGE_SIZE), MM_PAGE_SIZE);
        cr_assert_arr_eq(again, page, MM_PAGE_SIZE);
        ours += (uint64_t)length;

        length = LZ4_compress_default(page, packed, MM_PAGE_SIZE, sizeof packed);
        expect_unpacks(MM_METHOD_LZ, packed, (uint32_t)length, page);
        theirs += (uint64_t)length;
        length = LZ4_compress_HC(page, packed, MM_PAGE_SIZE, sizeof packed, LZ4HC_CLEVEL_MIN);
        expect_unpacks(MM_METHOD_LZ, packed, (uint32_t)length, page);
        free(page);
    }
    cr_assert_leq(ours, theirs + theirs / 10);
}

Test(store_codec, records_go_to_deltas_text_to_lz_and_noise_to_neither)
{
    static struct mm_codec codec;
    uint32_t bytes[PAGE_KINDS] = {0}, by_lz[PAGE_KINDS] = {0};

    for (uint64_t seed = 0; seed < 100 * PAGE_KINDS; seed++) {
        void *page = store_page(seed % PAGE_KINDS, seed);
        const struct mm_packing packing = mm_codec_pack(&codec, page, ROOM);
        if (packing.length)
            expect_unpacks(packing.method, codec.packed, packing.length, page);
        bytes[seed % PAGE_KINDS] += packing.length ? packing.length : MM_PAGE_SIZE;
        by_lz[seed % PAGE_KINDS] += packing.length && packing.method == MM_METHOD_LZ;
        free(page);
    }
    cr_expect_leq(bytes[PAGE_RECORDS], 100 * 900, "%u", bytes[PAGE_RECORDS]);
    cr_expect_eq(by_lz[PAGE_RECORDS], 0);
    cr_expect_leq(bytes[PAGE_TEXT], 100 * 900, "%u", bytes[PAGE_TEXT]);
    cr_expect_eq(by_lz[PAGE_TEXT], 100);
    cr_expect_leq(bytes[PAGE_SPARSE], 100 * 256, "%u", bytes[PAGE_SPARSE]);
    cr_expect_eq(bytes[PAGE_NOISE], 100 * MM_PAGE_SIZE);
}

Test(store_codec, cut_or_lengthened_bytes_are_refused_and_damaged_ones_stay_in_bounds)
{
    static uint8_t packed[2 * MM_PAGE_SIZE + MM_PACKED_SLACK];
    void *again = malloc(MM_PAGE_SIZE);

    for (uint64_t round = 0, seed = 1; round < 240; round++) {
        const uint32_t method = round / PAGE_KINDS % 2 ? 1 + store_draw(&seed, MM_DELTAS_MOST_STRIDE) : MM_METHOD_LZ;
        void *page = store_page(round % PAGE_KINDS, round);
        const uint32_t length = pack(method, page, packed, 2 * MM_PAGE_SIZE);
        cr_assert_not(unpack(method, packed, length - 1, again));
        cr_assert_not(unpack(method, packed, store_draw(&seed, length), again));
        cr_assert_not(unpack(method, packed, length + 1, again));
        for (int blows = 0; blows < 10; blows++) {
            packed[store_draw(&seed, length)] = blows % 2 ? 255 : (uint8_t)store_draw(&seed, 256);
            unpack(method, packed, length, again);
        }
        free(page);
    }
    free(again);
}
