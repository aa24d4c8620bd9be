/* The compressed store, one page at a time: its room, its waste, and what damage does. */
#include <criterion/criterion.h>
#include <secondhand/compressed.h>
#include <stdlib.h>
#include <string.h>

#include "mm/store/chunks.h"
#include "tests/host/store_pages.h"
#include "tools/sim/mmu.h"

enum { PAGE_CHUNKS = MM_PAGE_SIZE / MM_CHUNK_BYTES };

static bool put(struct mm_store *store, uint32_t slot, enum page_kind kind, uint64_t seed)
{
    void *page = store_page(kind, seed);
    const bool written = mm_compressed_write(store, (mm_slot_t){slot}, page);

    free(page);
    return written;
}

static bool holds(struct mm_store *store, uint32_t slot, enum page_kind kind, uint64_t seed)
{
    void *page = store_page(kind, seed), *read = malloc(MM_PAGE_SIZE);
    const bool found = mm_compressed_read(store, (mm_slot_t){slot}, read);

    cr_assert(!found || memcmp(page, read, MM_PAGE_SIZE) == 0, "slot %u gave other bytes", slot);
    free(page);
    free(read);
    return found;
}

static void finish(struct mm_store *store)
{
    mm_compressed_destroy(store);
    cr_assert_eq(mmu.allocated, 0);
}

Test(store_compressed, a_page_of_one_word_takes_no_room)
{
    struct mm_store *store = mm_compressed_create(50, 0);
    static uint32_t nearly[MM_PAGE_SIZE / 4];

    for (uint32_t slot = 0; slot < 50; slot++)
        cr_assert(put(store, slot, PAGE_REPEATED, slot) && holds(store, slot, PAGE_REPEATED, slot));
    cr_assert_eq(mm_compressed_usage(store).pages, 50);
    cr_assert_eq(mm_compressed_usage(store).peak_bytes, 0);
    for (size_t index = 0; index < MM_PAGE_SIZE / 4; nearly[index++] = 0) {
        nearly[index] = 1;
        cr_assert_not(mm_compressed_write(store, (mm_slot_t){0}, nearly));
    }
    finish(store);
}

Test(store_compressed, a_full_store_refuses_loses_nothing_and_takes_pages_again)
{
    struct mm_store *store = mm_compressed_create(40, 32 * MM_BLOCK_BYTES + 100);

    for (uint32_t slot = 0; slot < 40; slot++)
        cr_assert_eq(put(store, slot, PAGE_NOISE, slot), slot < 31);
    cr_assert_not(put(store, 35, PAGE_SPARSE, 1));
    for (uint32_t slot = 0; slot < 40; slot++)
        cr_assert_eq(holds(store, slot, PAGE_NOISE, slot), slot < 31);
    cr_assert(put(store, 3, PAGE_NOISE, 99), "a slot's own room serves its next page");
    cr_assert(put(store, 3, PAGE_TEXT, 1) && put(store, 35, PAGE_TEXT, 2));
    cr_assert_not(put(store, 3, PAGE_NOISE, 1), "a page may stop compressing");
    cr_assert_not(holds(store, 3, PAGE_TEXT, 1));
    cr_assert_eq(mm_compressed_usage(store).pages, 31);
    cr_assert_eq(mm_compressed_usage(store).peak_pages, 32);
    cr_assert_eq(mm_compressed_usage(store).peak_bytes, 32 * MM_BLOCK_BYTES);
    finish(store);
}

Test(store_compressed, the_peaks_of_pages_and_bytes_are_of_one_moment)
{
    struct mm_store *store = mm_compressed_create(20, SIZE_MAX);

    for (uint32_t slot = 0; slot < 20; slot++)
        put(store, slot, PAGE_SPARSE, slot);
    for (uint32_t slot = 0; slot < 20; slot++)
        mm_compressed_free_slot(store, (mm_slot_t){slot});
    cr_assert_eq(mm_compressed_usage(store).peak_pages, 20);
    for (uint32_t slot = 0; slot < 4; slot++)
        put(store, slot, PAGE_NOISE, slot);
    cr_assert_eq(mm_compressed_usage(store).peak_pages, 4);
    cr_assert_eq(mm_compressed_usage(store).peak_bytes, 5 * MM_BLOCK_BYTES);
    finish(store);
}

Test(store_compressed, each_failed_allocation_is_a_refusal_and_leaks_nothing)
{
    for (uint64_t failing = 1; failing <= 8; failing++) {
        mmu.fail_at = mmu.allocations + failing;
        struct mm_store *store = mm_compressed_create(6, SIZE_MAX);
        cr_assert_eq(store != NULL, failing > 3);
        for (uint32_t slot = 0; store && slot < 6; slot++) {
            const bool written = put(store, slot, PAGE_NOISE, slot);
            cr_assert_eq(holds(store, slot, PAGE_NOISE, slot), written);
        }
        if (store) {
            cr_assert_eq(mm_compressed_usage(store).pages, 5);
            for (uint32_t slot = 0; slot < 6; slot++)
                mm_compressed_free_slot(store, (mm_slot_t){slot});
            cr_assert_eq(mm_compressed_usage(store).bytes, 0);
            mm_compressed_destroy(store);
        }
        cr_assert_eq(mmu.allocated, 0);
    }
}

Test(store_compressed, pages_survive_churn_and_an_empty_store_has_given_all_back)
{
    enum { SLOTS = 64 };
    struct mm_store *store = mm_compressed_create(SLOTS, 16 * MM_BLOCK_BYTES);
    const size_t tables = mmu.allocated;
    uint64_t seeds[SLOTS] = {0}, draws = 1, refused = 0;

    for (uint64_t step = 1; step <= 3000; step++) {
        const uint32_t slot = store_draw(&draws, SLOTS);
        cr_assert_eq(holds(store, slot, seeds[slot] % PAGE_KINDS, seeds[slot]), seeds[slot] != 0);
        seeds[slot] = step % 7 && put(store, slot, step % PAGE_KINDS, step) ? step : 0;
        refused += step % 7 && !seeds[slot];
        if (!seeds[slot])
            mm_compressed_free_slot(store, (mm_slot_t){slot});
        cr_assert_eq(mm_compressed_usage(store).bytes, mmu.allocated - tables);
    }
    cr_assert(refused > 30 && refused < 1000, "%lu", refused);
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        mm_compressed_free_slot(store, (mm_slot_t){slot});
    cr_assert_eq(mmu.allocated, tables);
    finish(store);
}

/* Sizes drift, which is what strands memory in an allocator with size classes. */
Test(store_compressed, after_any_churn_the_peak_is_the_fewest_blocks_that_held_the_chunks)
{
    enum { CHAINS = 500, STEPS = 40000 };
    static const mm_word_t words[MM_PAGE_WORDS];
    struct mm_chain chains[CHAINS];
    uint32_t counts[CHAINS] = {0}, live = 0, most = 0;
    struct mm_chunks chunks;
    uint64_t draws = 1;

    cr_assert(mm_chunks_init(&chunks, CHAINS, SIZE_MAX));
    for (uint32_t step = 0; step < STEPS; step++) {
        const uint32_t chain = store_draw(&draws, CHAINS), largest = step < STEPS * 3 / 4 ? 1 + step / 900 % 32 : 2;
        if (counts[chain])
            mm_chunks_free(&chunks, chains[chain], counts[chain]);
        live -= counts[chain];
        live += counts[chain] = 1 + store_draw(&draws, largest);
        most = live > most ? live : most;
        cr_assert(mm_chunks_put(&chunks, words, counts[chain], &chains[chain]));
    }
    cr_assert_eq(chunks.peak_blocks, (most + MM_BLOCK_CHUNKS - 1) / MM_BLOCK_CHUNKS);
    cr_assert_leq(chunks.blocks * MM_BLOCK_CHUNKS, live + live / 4, "%u blocks for %u", chunks.blocks, live);
    mm_chunks_destroy(&chunks);
}

Test(store_compressed, damage_to_any_byte_of_a_chunk_or_link_fails_the_read)
{
    mm_word_t *page = store_page(PAGE_NOISE, 5), *read = malloc(MM_PAGE_SIZE);
    struct mm_chunks chunks;
    struct mm_chain chain;

    cr_assert(mm_chunks_init(&chunks, 1, SIZE_MAX) && mm_chunks_put(&chunks, page, PAGE_CHUNKS, &chain));
    uint8_t *block = (uint8_t *)chunks.directory[1].block;
    for (uint32_t at = 0; at < MM_BLOCK_CHUNKS * (MM_CHUNK_BYTES + 4); at++) {
        block[at] ^= (uint8_t)(1 << at / 4 % 8);
        cr_assert_not(mm_chunks_get(&chunks, chain, PAGE_CHUNKS, read), "byte %u", at);
        block[at] ^= (uint8_t)(1 << at / 4 % 8);
    }
    cr_assert(mm_chunks_get(&chunks, chain, PAGE_CHUNKS, read));
    cr_assert_arr_eq(read, page, MM_PAGE_SIZE);
    memset(block, 0xEE, MM_BLOCK_BYTES);
    mm_chunks_free(&chunks, chain, PAGE_CHUNKS);
    mm_chunks_destroy(&chunks);
    cr_assert_eq(mmu.allocated, 0);
    free(page);
    free(read);
}
