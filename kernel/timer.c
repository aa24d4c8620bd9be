#include "kernel/timer.h"

#include <stddef.h>

#include "drivers/pic.h"
#include "drivers/pit.h"

enum { NS_PER_MS = 1000000, MEASURED_COUNT = 11932, LONGEST_MS = 50 };

uint32_t cycles_per_ms;
static struct timer *queue; /* earliest first */
static bool expiring;

/* Sleeps for about 10 ms. The PIT's count afterwards tells exactly how long it was. */
static uint32_t measure(void)
{
    pit_start(MEASURED_COUNT);
    const uint16_t first = pit_count();
    const uint64_t began = cpu_cycles();

    cpu_await_interrupt();
    const uint32_t periods = (uint16_t)(first - pit_count());
    return periods ? (uint32_t)((cpu_cycles() - began) * PIT_HZ / 1000 / periods) : UINT32_MAX;
}

void timer_init(void)
{
    pic_init();
    pic_unmask(PIT_LINE);
    measure(); /* takes any interrupt that the firmware left pending */

    /* An emulator that stalls can spoil one measurement, so take the middle one of three. */
    const uint32_t a = measure(), b = measure(), c = measure();
    const uint32_t low = a < b ? a : b, high = a < b ? b : a;
    cycles_per_ms = c < low ? low : c > high ? high : c;
    /* The last digits are noise. Without them, a cycle under QEMU's icount is exactly a nanosecond. */
    if (cycles_per_ms >= 100000)
        cycles_per_ms = (cycles_per_ms + 500) / 1000 * 1000;
}

static uint64_t scale(uint64_t value, uint32_t times, uint32_t over)
{
    return value / over * times + value % over * times / over;
}

uint64_t cycles_to_ns(uint64_t cycles)
{
    return scale(cycles, NS_PER_MS, cycles_per_ms);
}

uint64_t ns_to_cycles(uint64_t ns)
{
    return scale(ns, cycles_per_ms, NS_PER_MS);
}

/* Sets the PIT for the first deadline, or for as far towards it as it can count. */
static void arm(void)
{
    const uint64_t now = cpu_cycles(), longest = (uint64_t)LONGEST_MS * cycles_per_ms;
    const uint64_t left = queue->deadline > now ? queue->deadline - now : 0;

    pit_start((uint16_t)((left < longest ? left : longest) * PIT_HZ / (cycles_per_ms * 1000ULL) + 2));
}

void timer_start(struct timer *timer, uint64_t deadline)
{
    struct timer **place = &queue;

    while (*place && (*place)->deadline <= deadline)
        place = &(*place)->next;
    timer->deadline = deadline;
    timer->next = *place;
    *place = timer;
    if (queue == timer && !expiring)
        arm();
}

void timer_cancel(const struct timer *timer)
{
    struct timer **place = &queue;

    while (*place && *place != timer)
        place = &(*place)->next;
    if (*place)
        *place = timer->next;
}

void timer_interrupt(void)
{
    const uint64_t now = cpu_cycles();

    expiring = true;
    while (queue && queue->deadline <= now) {
        struct timer *timer = queue;
        queue = timer->next;
        timer->expire(timer);
    }
    expiring = false;
    if (queue)
        arm();
}
