/* The life table's sums, in fixed point. */
#include "life.h"

#include "sums.h"

enum {
    CERTAIN = 1 << 16, /* a chance of 1 */
    ONE_WAIT = 4,      /* what a wait adds to a count, so that fading has fractions to take */
    HORIZON = 32,      /* waits are told apart up to this many times the frames */

    /* How many waits a guess is worth: the first guess below, and the record of all kinds together. */
    FIRST_GUESS_WEIGHT = 200 * ONE_WAIT,
    ALL_KINDS_WEIGHT = 32 * ONE_WAIT,
};

static uint32_t band_of(uint32_t time)
{
    if (time < 2)
        return time;
    const uint32_t doublings = 31 - (uint32_t)__builtin_clz(time);
    return 2 * doublings + (time >> (doublings - 1) & 1);
}

static uint32_t start_of(uint32_t band)
{
    return band < 2 ? band : (2 + band % 2) << (band / 2 - 1);
}

static uint32_t band_at(const struct mm_life_table *table, const struct mm_life *life, uint32_t time)
{
    return mm_min(band_of(time - life->since), table->last_band);
}

void mm_life_goes_on(struct mm_life_table *table, struct mm_life *life, uint32_t time)
{
    for (const uint32_t band = band_at(table, life, time); life->band < band; life->band++)
        table->cells[life->kind][life->band].outlasted += ONE_WAIT;
}

void mm_life_ends(struct mm_life_table *table, struct mm_life *life, uint32_t time)
{
    mm_life_goes_on(table, life, time);
    table->cells[life->kind][life->band].ended += ONE_WAIT;
}

uint32_t mm_life_price(const struct mm_life_table *table, const struct mm_life *life, uint32_t time)
{
    return table->cells[life->kind][band_at(table, life, time)].price;
}

void mm_life_fade(struct mm_life_table *table)
{
    for (uint32_t kind = 0; kind < MM_LIFE_KINDS; kind++) {
        for (struct mm_life_cell *cell = table->cells[kind]; cell <= &table->cells[kind][table->last_band]; cell++) {
            cell->ended -= (cell->ended + 7) / 8;
            cell->outlasted -= (cell->outlasted + 7) / 8;
        }
    }
}

/* The chance that a wait ends in a band. With few waits to go by, it stays near the guess. */
static uint32_t chance(uint64_t ended, uint64_t outlasted, uint32_t guess, uint32_t weight)
{
    return (uint32_t)((ended * CERTAIN + (uint64_t)guess * weight) / (ended + outlasted + weight));
}

/* Before any evidence: a new page is part of a scan, and a page that has waited long is part of a loop. */
static uint32_t first_guess(bool reused, uint32_t band, uint32_t frames)
{
    return start_of(band) >= frames / 2 ? CERTAIN / 2 : reused ? CERTAIN / 3 : CERTAIN / 64;
}

/*
 * A page may be worth keeping through a barren band for the sake of a rich one later, as in a loop. So
 * each band's price is that of the better plan: to keep the page for this band only, or to go on with
 * the best plan of the next band.
 */
static void set_prices(struct mm_life_cell *cells, const uint32_t *chances, uint32_t last_band)
{
    uint64_t hits = 0, time = 0; /* that the next band's plan expects, times CERTAIN */

    for (uint32_t band = last_band + 1; band-- > 0;) {
        /* A loop's period drifts as the fault rate changes, so a little of the band before counts too. */
        const uint64_t hits_here = mm_max((7 * chances[band] + chances[mm_less(band, 1)]) / 8, 1);
        const uint64_t time_here = (start_of(band + 1) - start_of(band)) * (CERTAIN - hits_here / 2);
        hits = hits_here + (CERTAIN - hits_here) * hits / CERTAIN;
        time = time_here + (CERTAIN - hits_here) * time / CERTAIN;
        if (time_here * hits < time * hits_here) {
            hits = hits_here;
            time = time_here;
        }
        const uint64_t price = MM_LIFE_UNIT * time / hits;
        cells[band].price = price < MM_LIFE_HIGHEST ? (uint32_t)price : MM_LIFE_HIGHEST;
    }
}

void mm_life_learn(struct mm_life_table *table, uint32_t frames)
{
    uint32_t of_all_kinds[2][MM_LIFE_BANDS], chances[MM_LIFE_BANDS];

    table->last_band = mm_min(band_of(frames) + band_of(HORIZON), MM_LIFE_BANDS - 1);
    for (uint32_t band = 0; band <= table->last_band; band++) {
        uint64_t ended = 0, outlasted = 0;
        for (uint32_t kind = 0; kind < MM_LIFE_KINDS; kind++) {
            ended += table->cells[kind][band].ended;
            outlasted += table->cells[kind][band].outlasted;
        }
        for (uint32_t reused = 0; reused < 2; reused++)
            of_all_kinds[reused][band] =
                chance(ended, outlasted, first_guess(reused, band, frames), FIRST_GUESS_WEIGHT);
    }
    for (uint32_t kind = 0; kind < MM_LIFE_KINDS; kind++) {
        struct mm_life_cell *cells = table->cells[kind];
        for (uint32_t band = 0; band <= table->last_band; band++)
            chances[band] =
                chance(cells[band].ended, cells[band].outlasted, of_all_kinds[kind > 0][band], ALL_KINDS_WEIGHT);
        set_prices(cells, chances, table->last_band);
    }
}
