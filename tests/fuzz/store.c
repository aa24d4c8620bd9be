/*
 * Fuzzes the compressed store. The input is packed bytes for each codec, which must stay in bounds; a page, which
 * must come back as it was; and a list of things to do to the allocator, damage among them.
 */
#include <assert.h>
#include <secondhand/compressed.h>
#include <stdlib.h>
#include <string.h>

#include "mm/store/chunks.h"
#include "mm/store/codec.h"

enum { CHAINS = 8, PAGE_CHUNKS = MM_PAGE_SIZE / MM_CHUNK_BYTES };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void unpack_anything(const uint8_t *data, uint32_t size, void *page)
{
    uint8_t *packed = memcpy(calloc(1, size + MM_PACKED_SLACK), data, size);

    mm_lz_unpack(packed, size, page);
    mm_deltas_unpack(packed, size, data[size - 1] % MM_DELTAS_MOST_STRIDE + 1U, page);
    free(packed);
}

static void store_and_read(const void *page, void *again)
{
    struct mm_store *store = mm_compressed_create(1, SIZE_MAX);
    const bool kept = mm_compressed_write(store, (mm_slot_t){0}, page);
    const bool found = mm_compressed_read(store, (mm_slot_t){0}, again);

    assert(kept && found && memcmp(page, again, MM_PAGE_SIZE) == 0);
    mm_compressed_destroy(store);
}

static void pack_in_little_room(const void *page, uint32_t room, void *again)
{
    static struct mm_lz_table table;
    uint8_t *packed = calloc(1, room + MM_PACKED_SLACK);
    const uint32_t length = mm_lz_pack(page, &table, packed, room, room);
    const bool whole = length && mm_lz_unpack(packed, length, again);

    assert(length <= room && (!length || (whole && memcmp(page, again, MM_PAGE_SIZE) == 0)));
    free(packed);
}

/* Each three bytes replace a chain or damage a byte of a block. Until the first damage, every chain reads back. */
static void churn(const uint8_t *data, size_t size, const mm_word_t *page, mm_word_t *again)
{
    struct mm_chain chains[CHAINS] = {0};
    uint32_t counts[CHAINS] = {0};
    struct mm_chunks chunks;
    bool damaged = false;

    mm_chunks_init(&chunks, CHAINS, 4 * MM_BLOCK_BYTES);
    for (const uint8_t *step = data; step + 3 <= data + size && step < data + 300; step += 3) {
        const unsigned index = step[0] % CHAINS;
        uint8_t *block = (uint8_t *)chunks.directory[1 + index % 4].block;
        if (step[0] >= 240 && block) {
            block[(step[1] * 256 + step[2]) % MM_BLOCK_BYTES] ^= step[1] | 1;
            damaged = true;
            continue;
        }
        const bool found = counts[index] && mm_chunks_get(&chunks, chains[index], counts[index], again);
        assert(damaged || !counts[index] || (found && memcmp(page, again, counts[index] * MM_CHUNK_BYTES) == 0));
        mm_chunks_free(&chunks, chains[index], counts[index]);
        counts[index] = step[1] % (PAGE_CHUNKS + 1U);
        if (counts[index] && !mm_chunks_put(&chunks, page, counts[index], &chains[index]))
            counts[index] = 0;
    }
    mm_chunks_destroy(&chunks);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    uint8_t *page = malloc(MM_PAGE_SIZE);
    void *again = malloc(MM_PAGE_SIZE);
    for (size_t at = 0; at < MM_PAGE_SIZE; at++)
        page[at] = data[at % size];
    unpack_anything(data, (uint32_t)size, again);
    store_and_read(page, again);
    pack_in_little_room(page, data[0] * (MM_PAGE_SIZE / 256U), again);
    churn(data, size, (const mm_word_t *)page, again);
    free(page);
    free(again);
    return 0;
}
