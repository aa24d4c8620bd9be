#include "kernel/linux/random.h"

#include "kernel/run.h"

void random_fill(uint8_t *bytes, size_t count)
{
    static uint64_t state;

    while (count--) {
        state = state * 6364136223846793005ULL + 2ULL * options.seed + 1442695040888963407ULL;
        *bytes++ = (uint8_t)(state >> 56);
    }
}
