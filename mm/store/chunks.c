#include "mm/store/chunks.h"

#include <secondhand/port.h>

enum {
    CHUNK_WORDS = MM_CHUNK_BYTES / sizeof(mm_word_t),
    NUMBERS_PER_BLOCK = 32, /* a chunk's number is its block's times this, plus its place there */
    MOST_BLOCKS = UINT32_MAX / NUMBERS_PER_BLOCK - 1,
};

#define ALL_CHUNKS ((1U << MM_BLOCK_CHUNKS) - 1)

struct mm_block {
    mm_word_t words[MM_BLOCK_CHUNKS][CHUNK_WORDS];
    uint32_t next[MM_BLOCK_CHUNKS];
};

_Static_assert(sizeof(struct mm_block) <= MM_BLOCK_BYTES, "a block holds its chunks and their links");

static size_t directory_bytes(const struct mm_chunks *chunks)
{
    return ((size_t)chunks->most_blocks + 1) * sizeof *chunks->directory;
}

bool mm_chunks_init(struct mm_chunks *chunks, uint32_t chains, size_t most_bytes)
{
    const uint32_t page_chunks = MM_PAGE_SIZE / MM_CHUNK_BYTES;
    const uint64_t useful = ((uint64_t)chains / MM_BLOCK_CHUNKS + 1) * page_chunks;
    const uint64_t blocks = most_bytes / MM_BLOCK_BYTES < useful ? most_bytes / MM_BLOCK_BYTES : useful;

    *chunks = (struct mm_chunks){.most_blocks = blocks < MOST_BLOCKS ? (uint32_t)blocks : MOST_BLOCKS};
    chunks->directory = mm_port_alloc(directory_bytes(chunks));
    return chunks->directory != NULL;
}

void mm_chunks_destroy(struct mm_chunks *chunks)
{
    for (uint32_t number = 1; number <= chunks->peak_blocks; number++)
        if (chunks->directory[number].block)
            mm_port_free(chunks->directory[number].block, MM_BLOCK_BYTES);
    mm_port_free(chunks->directory, directory_bytes(chunks));
}

/* A block joins the ring at the front, when it is new or nearly full. So the emptiest blocks are left to drain. */
static void join_ring(struct mm_block_entry *directory, uint32_t number)
{
    directory[number].next = directory[0].next;
    directory[number].previous = 0;
    directory[directory[0].next].previous = number;
    directory[0].next = number;
}

static void leave_ring(struct mm_block_entry *directory, const struct mm_block_entry *entry)
{
    directory[entry->previous].next = entry->next;
    directory[entry->next].previous = entry->previous;
}

static bool add_block(struct mm_chunks *chunks)
{
    struct mm_block *block = chunks->blocks < chunks->most_blocks ? mm_port_alloc(MM_BLOCK_BYTES) : NULL;

    if (!block)
        return false;
    const uint32_t number = chunks->vacant ? chunks->vacant : ++chunks->peak_blocks;
    chunks->vacant = chunks->directory[number].next;
    chunks->directory[number].block = block;
    chunks->blocks++;
    join_ring(chunks->directory, number);
    return true;
}

static void remove_block(struct mm_chunks *chunks, uint32_t number)
{
    struct mm_block_entry *entry = &chunks->directory[number];

    leave_ring(chunks->directory, entry);
    mm_port_free(entry->block, MM_BLOCK_BYTES);
    *entry = (struct mm_block_entry){.next = chunks->vacant};
    chunks->vacant = number;
    chunks->blocks--;
}

/* Each step can be undone, so a change to any one word changes the result. */
static __attribute__((noinline)) uint32_t copy_chunk(mm_word_t *to, const mm_word_t *from, uint32_t checksum)
{
#pragma GCC unroll 32
    for (uint32_t index = 0; index < CHUNK_WORDS; index++)
        checksum = (checksum + (to[index] = from[index])) * 0x2C9277B5U;
    return checksum ^ checksum >> 16;
}

bool mm_chunks_put(struct mm_chunks *chunks, const mm_word_t *words, uint32_t count, struct mm_chain *chain)
{
    uint32_t *link = &chain->first;

    if (count > chunks->most_blocks * MM_BLOCK_CHUNKS - chunks->used)
        return false;
    chain->checksum = count;
    for (uint32_t done = 0; done < count; done++, words += CHUNK_WORDS) {
        if (!chunks->directory[0].next && !add_block(chunks)) {
            mm_chunks_free(chunks, *chain, done);
            return false;
        }
        const uint32_t number = chunks->directory[0].next;
        struct mm_block_entry *entry = &chunks->directory[number];
        const uint32_t place = (uint32_t)__builtin_ctz(~entry->used);
        entry->used |= 1U << place;
        chunks->used++;
        if (entry->used == ALL_CHUNKS)
            leave_ring(chunks->directory, entry);
        *link = number * NUMBERS_PER_BLOCK + place;
        link = &entry->block->next[place];
        chain->checksum = copy_chunk(entry->block->words[place], words, chain->checksum);
    }
    return true;
}

/* The entry of a chunk's block, or NULL if a damaged link names no chunk that is in use. */
static struct mm_block_entry *entry_of(const struct mm_chunks *chunks, uint32_t chunk)
{
    const uint32_t number = chunk / NUMBERS_PER_BLOCK;

    if (number > chunks->peak_blocks || !(chunks->directory[number].used >> chunk % NUMBERS_PER_BLOCK & 1))
        return NULL;
    return &chunks->directory[number];
}

bool mm_chunks_get(const struct mm_chunks *chunks, struct mm_chain chain, uint32_t count, mm_word_t *words)
{
    uint32_t checksum = count;

    for (uint32_t chunk = chain.first; count; count--, words += CHUNK_WORDS) {
        const struct mm_block_entry *entry = entry_of(chunks, chunk);
        if (!entry)
            return false;
        checksum = copy_chunk(words, entry->block->words[chunk % NUMBERS_PER_BLOCK], checksum);
        chunk = entry->block->next[chunk % NUMBERS_PER_BLOCK];
    }
    return checksum == chain.checksum;
}

void mm_chunks_free(struct mm_chunks *chunks, struct mm_chain chain, uint32_t count)
{
    struct mm_block_entry *entry = NULL;

    for (uint32_t chunk = chain.first; count && (entry = entry_of(chunks, chunk)) != NULL; count--) {
        const uint32_t number = chunk / NUMBERS_PER_BLOCK, place = chunk % NUMBERS_PER_BLOCK;
        chunk = entry->block->next[place];
        if (entry->used == ALL_CHUNKS)
            join_ring(chunks->directory, number);
        entry->used &= ~(1U << place);
        chunks->used--;
        if (!entry->used)
            remove_block(chunks, number);
    }
}
