#include "drivers/pit.h"

#include "drivers/ports.h"

enum { CHANNEL = 0x40, COMMAND = 0x43, LATCH = 0, ONE_SHOT_LOW_THEN_HIGH = 0x30, WRAP = 0x10000 };

void pit_init(void)
{
    port_write8(COMMAND, ONE_SHOT_LOW_THEN_HIGH);
    pit_start(UINT16_MAX);
}

/* In this mode a new count starts the alarm again, with no command. */
void pit_start(uint16_t count)
{
    port_write8(CHANNEL, (uint8_t)count);
    port_write8(CHANNEL, (uint8_t)(count >> 8));
}

/* ---- Measuring. An emulator may be stopped at any instruction, for any time, while both clocks go on. ---- */

struct reading {
    uint64_t cycles;
    uint16_t count;
};

/* Both clocks at one moment: of a few tries, the one that took the least time. */
static struct reading read_clocks(void)
{
    struct reading best = {0};
    uint64_t shortest = UINT64_MAX;

    for (unsigned tries = 0; tries < 4; tries++) {
        const uint64_t before = __builtin_ia32_rdtsc();
        port_write8(COMMAND, LATCH);
        const uint64_t taken = __builtin_ia32_rdtsc() - before;
        const uint8_t low = port_read8(CHANNEL), high = port_read8(CHANNEL);
        if (taken < shortest) {
            shortest = taken;
            best = (struct reading){before + taken / 2, (uint16_t)(high << 8 | low)};
        }
    }
    return best;
}

static uint32_t rate(uint64_t cycles, uint64_t periods)
{
    const uint64_t per_ms = periods ? cycles * PIT_HZ / 1000 / periods : 0;

    return per_ms < UINT32_MAX ? (uint32_t)per_ms : UINT32_MAX;
}

/* The rate to about 2%, from a time so short that a stop seldom falls within it. 0 if the count stands still. */
static uint32_t measure_briefly(void)
{
    enum { FEWEST_PERIODS = 64, MOST_SPINS = 1 << 24 };
    const struct reading first = read_clocks();

    for (uint32_t spins = 64; spins <= MOST_SPINS; spins *= 2) {
        for (volatile uint32_t spin = 0; spin < spins; spin++)
            continue;
        const struct reading last = read_clocks();
        const uint16_t periods = (uint16_t)(first.count - last.count);
        if (periods >= FEWEST_PERIODS)
            return rate(last.cycles - first.cycles, periods);
    }
    return 0;
}

/* The count wraps every 55 ms. The rough rate tells how often it did. */
static uint32_t measure_closely(uint32_t rough)
{
    pit_start(PIT_HZ / 100);
    const struct reading first = read_clocks();
    __asm__ volatile("sti; hlt; cli" : : : "memory");
    const struct reading last = read_clocks();
    const uint64_t cycles = last.cycles - first.cycles, expected = cycles * PIT_HZ / 1000 / rough;
    const uint16_t seen = (uint16_t)(first.count - last.count);
    const uint64_t wraps = expected > seen ? (expected - seen + WRAP / 2) / WRAP : 0;

    return rate(cycles, seen + wraps * WRAP);
}

static uint32_t median(uint32_t *values, unsigned count)
{
    for (unsigned sorted = 1; sorted < count; sorted++) {
        const uint32_t value = values[sorted];
        unsigned place = sorted;
        for (; place && values[place - 1] > value; place--)
            values[place] = values[place - 1];
        values[place] = value;
    }
    return values[count / 2];
}

bool pit_counts(void)
{
    return measure_briefly() != 0;
}

uint32_t pit_measure_cycles_per_ms(void)
{
    enum { BRIEF = 7, CLOSE = 3 };
    uint32_t rates[BRIEF];

    for (unsigned index = 0; index < BRIEF; index++)
        rates[index] = measure_briefly();
    const uint32_t rough = median(rates, BRIEF);
    for (unsigned index = 0; index < CLOSE; index++)
        rates[index] = rough ? measure_closely(rough) : 0;
    return median(rates, CLOSE);
}
