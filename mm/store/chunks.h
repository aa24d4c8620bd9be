/*
 * The compressed store's allocator. A packed page is a chain of chunks of 128 bytes, which may lie anywhere.
 * Any free chunk serves any page, so churn leaves no holes that cannot be used, and nothing is ever moved.
 *
 * Chunks come in blocks of 4,096 bytes from mm_port_alloc(), each with 31 chunks and their links. A block is taken
 * only when no chunk is free, and given back when all of its own are.
 */
#ifndef MM_STORE_CHUNKS_H
#define MM_STORE_CHUNKS_H

#include "mm/store/bytes.h"

enum { MM_CHUNK_BYTES = 128, MM_BLOCK_CHUNKS = 31, MM_BLOCK_BYTES = 4096 };

struct mm_chain {
    uint32_t first;
    uint32_t checksum; /* of its chunks' bytes */
};

/* Apart from the blocks, so that no damage to them can mislead the allocator about what is in use. */
struct mm_block_entry {
    struct mm_block *block;
    uint32_t used; /* a bit for each chunk */
    uint32_t next, previous;
};

/* Blocks are numbered from 1. Entry 0 of the directory heads the ring of those that have a free chunk. */
struct mm_chunks {
    struct mm_block_entry *directory;
    uint32_t most_blocks, blocks, peak_blocks;
    uint32_t used;   /* chunks */
    uint32_t vacant; /* the first of a list of entries whose blocks were given back, or 0 */
};

/* For up to `chains` chains of at most a page, in up to `most_bytes`. False when memory is short. */
bool mm_chunks_init(struct mm_chunks *chunks, uint32_t chains, size_t most_bytes);
void mm_chunks_destroy(struct mm_chunks *chunks);

/* Keeps `count` chunks' worth of words, at least one. False when there is no room. */
bool mm_chunks_put(struct mm_chunks *chunks, const mm_word_t *words, uint32_t count, struct mm_chain *chain);

/* False when the chain's bytes or links are not as they were put. */
bool mm_chunks_get(const struct mm_chunks *chunks, struct mm_chain chain, uint32_t count, mm_word_t *words);

void mm_chunks_free(struct mm_chunks *chunks, struct mm_chain chain, uint32_t count);

#endif
