#include "mm/records/metadata.h"

struct mm_pager mm;

void *mm_alloc(size_t bytes)
{
    void *memory = mm_port_alloc(bytes);

    if (memory)
        mm.other_metadata += bytes;
    return memory;
}

void mm_free(void *memory, size_t bytes)
{
    if (memory) {
        if (mm.other_metadata > mm.peak_other_metadata)
            mm.peak_other_metadata = mm.other_metadata;
        mm.other_metadata -= bytes;
        mm_port_free(memory, bytes);
    }
}

void *mm_alloc_for_frames(size_t bytes)
{
    void *memory = mm_port_alloc(bytes);

    if (memory)
        mm.frame_metadata += bytes;
    return memory;
}

void mm_free_for_frames(void *memory, size_t bytes)
{
    if (memory) {
        mm.frame_metadata -= bytes;
        mm_port_free(memory, bytes);
    }
}

uint32_t mm_random(uint32_t *state)
{
    uint32_t value = *state += 0x9e3779b9U;

    value = (value ^ value >> 16) * 0x85ebca6bU;
    value = (value ^ value >> 13) * 0xc2b2ae35U;
    return value ^ value >> 16;
}
