#include "tools/sim/exercise.h"

#include <stdbool.h>
#include <stdlib.h>

#include "common/text.h"
#include "tools/cli/fail.h"

/* POSIX fixes this generator, so a seed gives the same string on every machine. */
static uint64_t draw(unsigned short state[3], uint64_t bound)
{
    return (uint64_t)nrand48(state) * bound >> 31;
}

/* Its first numbers hardly depend on the seed, so they are passed over. */
static void seed_draws(unsigned short state[3], uint32_t seed, unsigned short stream)
{
    state[0] = (unsigned short)seed;
    state[1] = (unsigned short)(seed >> 16);
    state[2] = stream;
    for (int i = 0; i < 8; i++)
        draw(state, 1);
}

char *exercise_string(const struct exercise *exercise, uint32_t seed)
{
    const size_t size = exercise->length * sizeof "1000000w";
    struct text text = text_in(allocate(size, 1), size);
    bool *seen = allocate(exercise->pages, sizeof *seen);
    uint64_t unseen = exercise->pages, page = 0, writes = (exercise->length * exercise->writes + 50) / 100;
    unsigned short page_draws[3], write_draws[3];

    seed_draws(page_draws, seed, 1);
    seed_draws(write_draws, seed, 2);
    for (uint64_t left = exercise->length; left; left--) {
        const uint64_t last = text.length && exercise->pages > 1 ? page : UINT64_MAX;
        do
            page = draw(page_draws, exercise->pages);
        while (page == last || (unseen == left && seen[page]));
        unseen -= !seen[page];
        seen[page] = true;

        const bool write = draw(write_draws, left) < writes;
        writes -= write;
        text_add(&text, text.length ? " " : "");
        text_add_number(&text, page);
        text_add(&text, write ? "w" : "");
    }
    free(seen);
    return text.bytes;
}
