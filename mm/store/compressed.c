/* The compressed store: a table of slots over the codec and the allocator. */
#include <secondhand/compressed.h>
#include <secondhand/port.h>

#include "mm/store/chunks.h"
#include "mm/store/codec.h"

/* Packing is worth its time only if it saves a chunk. */
enum { PAGE_CHUNKS = MM_PAGE_SIZE / MM_CHUNK_BYTES, MOST_PACKED = MM_PAGE_SIZE - MM_CHUNK_BYTES };

enum form { EMPTY, REPEATED, PACKED, WHOLE };

struct slot {
    union {
        uint32_t word;         /* REPEATED */
        struct mm_chain chain; /* PACKED and WHOLE */
    };
    uint16_t length; /* PACKED */
    uint8_t method;  /* PACKED */
    uint8_t form;
};

struct compressed {
    struct mm_store store;
    struct slot *slots;
    struct mm_chunks chunks;
    uint32_t pages, peak_pages;
    struct mm_codec codec;
};

static struct compressed *compressed_of(struct mm_store *store)
{
    return (struct compressed *)store;
}

static uint32_t chunks_of(const struct slot *slot)
{
    return slot->form == WHOLE ? PAGE_CHUNKS : (slot->length + MM_CHUNK_BYTES - 1U) / MM_CHUNK_BYTES;
}

static bool repeats_one_word(const mm_word_t *page)
{
    const uint32_t word = page[MM_PAGE_WORDS - 1];

    for (const mm_word_t *at = page; at < page + MM_PAGE_WORDS; at += 4)
        if (at[0] != word || at[1] != word || at[2] != word || at[3] != word)
            return false;
    return true;
}

static void fill(mm_word_t *page, uint32_t word)
{
#pragma GCC unroll 16
    for (uint32_t index = 0; index < MM_PAGE_WORDS; index++)
        page[index] = word;
}

void mm_compressed_free_slot(struct mm_store *store, mm_slot_t slot)
{
    struct compressed *compressed = compressed_of(store);
    struct slot *held = &compressed->slots[slot.number];

    if (held->form == EMPTY)
        return;
    mm_chunks_free(&compressed->chunks, held->chain, chunks_of(held));
    *held = (struct slot){.form = EMPTY};
    compressed->pages--;
}

static bool pack(struct compressed *compressed, const mm_word_t *page, struct slot *made)
{
    const struct mm_packing packing = mm_codec_pack(&compressed->codec, page, MOST_PACKED);
    const mm_word_t *words = packing.length ? compressed->codec.packed : page;

    made->form = packing.length ? PACKED : WHOLE;
    made->length = (uint16_t)packing.length;
    made->method = (uint8_t)packing.method;
    return mm_chunks_put(&compressed->chunks, words, chunks_of(made), &made->chain);
}

bool mm_compressed_write(struct mm_store *store, mm_slot_t slot, const void *page)
{
    struct compressed *compressed = compressed_of(store);
    const mm_word_t *words = page;
    const uint32_t earlier_peak = compressed->chunks.peak_blocks;
    struct slot made = {.word = words[0], .form = REPEATED};

    mm_compressed_free_slot(store, slot);
    if (!repeats_one_word(words) && !pack(compressed, words, &made))
        return false;
    compressed->slots[slot.number] = made;
    compressed->pages++;
    if (compressed->chunks.blocks > earlier_peak ||
        (compressed->chunks.blocks == earlier_peak && compressed->pages > compressed->peak_pages))
        compressed->peak_pages = compressed->pages;
    return true;
}

bool mm_compressed_read(struct mm_store *store, mm_slot_t slot, void *page)
{
    struct compressed *compressed = compressed_of(store);
    const struct slot *held = &compressed->slots[slot.number];

    switch ((enum form)held->form) {
    case REPEATED:
        fill(page, held->word);
        return true;
    case PACKED:
        return mm_chunks_get(&compressed->chunks, held->chain, chunks_of(held), compressed->codec.packed) &&
               mm_codec_unpack(&compressed->codec, (struct mm_packing){held->method, held->length}, page);
    case WHOLE:
        return mm_chunks_get(&compressed->chunks, held->chain, PAGE_CHUNKS, page);
    case EMPTY:
        break;
    }
    return false;
}

static void submit(struct mm_store *store, struct mm_request *request)
{
    uint32_t done = 0;

    for (; done < request->count; done++) {
        const mm_slot_t slot = {request->first.number + done};
        void *page = mm_port_frame_bytes(request->frames[done]);
        if (!(request->write ? mm_compressed_write(store, slot, page) : mm_compressed_read(store, slot, page)))
            break;
    }
    if (request->write && done < request->count)
        mm_request_refused(request, done);
    else
        mm_request_done(request, done == request->count);
}

/* An empty table still takes a slot's worth, since a port need not allocate 0 bytes. */
static size_t table_bytes(uint32_t slots)
{
    return (slots ? slots : 1) * sizeof(struct slot);
}

struct mm_store *mm_compressed_create(uint32_t slots, size_t most_bytes)
{
    struct compressed *compressed = mm_port_alloc(sizeof *compressed);

    if (!compressed)
        return NULL;
    compressed->store = (struct mm_store){.slots = slots, .depth = 1, .submit = submit};
    if ((uint64_t)slots * sizeof(struct slot) <= SIZE_MAX / 2)
        compressed->slots = mm_port_alloc(table_bytes(slots));
    if (compressed->slots && mm_chunks_init(&compressed->chunks, slots, most_bytes))
        return &compressed->store;
    mm_compressed_destroy(&compressed->store);
    return NULL;
}

void mm_compressed_destroy(struct mm_store *store)
{
    struct compressed *compressed = compressed_of(store);

    if (compressed->chunks.directory)
        mm_chunks_destroy(&compressed->chunks);
    if (compressed->slots)
        mm_port_free(compressed->slots, table_bytes(store->slots));
    mm_port_free(compressed, sizeof *compressed);
}

struct mm_compressed_usage mm_compressed_usage(const struct mm_store *store)
{
    const struct compressed *compressed = (const struct compressed *)store;

    return (struct mm_compressed_usage){
        .pages = compressed->pages,
        .peak_pages = compressed->peak_pages,
        .bytes = (size_t)compressed->chunks.blocks * MM_BLOCK_BYTES,
        .peak_bytes = (size_t)compressed->chunks.peak_blocks * MM_BLOCK_BYTES,
    };
}
