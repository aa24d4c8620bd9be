#include "kernel/timer.h"

#include "drivers/pic.h"
#include "drivers/pit.h"
#include "kernel/log.h"

enum { NS_PER_MS = 1000000, LONGEST_MS = 50 };

uint32_t cycles_per_ms, timer_round_trip;
static uint32_t longest_cycles;    /* that the PIT is set for */
static uint32_t periods_per_cycle; /* of the PIT, times 2^32 */
static struct deadlines queue;
static uint64_t armed_at;
static uint16_t armed_periods;
static bool expiring, halting, idling, interrupted;

/* Waits without halting, since a halt would never end if the interrupt is not wired. */
static bool pit_interrupts(void)
{
    enum { MOST_POLLS = 1 << 23, SOON = 2 };

    cpu_poll_interrupts(); /* takes any interrupt that the firmware left pending */
    interrupted = false;
    pit_start(SOON);
    for (uint32_t polls = 0; polls < MOST_POLLS && !interrupted; polls++)
        cpu_poll_interrupts();
    return interrupted;
}

/* The least of a few tries, since a host may pause an emulator during any of them. */
static uint32_t measure_round_trip(void)
{
    uint64_t least = UINT32_MAX;

    for (unsigned tries = 0; tries < 4; tries++) {
        const uint64_t start = cpu_cycles();
        pit_interrupts();
        const uint64_t taken = cpu_cycles() - start;
        least = taken < least ? taken : least;
    }
    return (uint32_t)least;
}

void timer_init(void)
{
    pit_init();
    pic_unmask(PIT_LINE);
    if (!pit_counts())
        refuse("the machine has no 8254 timer (PIT), or it does not count; under QEMU, leave out pit=off");
    if (!pit_interrupts())
        refuse("the interrupt of the 8254 timer (PIT) does not arrive; the machine needs an 8259 controller (PIC)");
    cycles_per_ms = pit_measure_cycles_per_ms();
    if (cycles_per_ms <= PIT_HZ / 1000 + 1 || cycles_per_ms > UINT32_MAX / LONGEST_MS)
        refuse("by the 8254 timer (PIT), the time-stamp counter does not run between 1.2 MHz and 85 GHz");
    /* The last digits are noise. Without them, a cycle under QEMU's icount is exactly a nanosecond. */
    if (cycles_per_ms >= 100000)
        cycles_per_ms = (cycles_per_ms + 500) / 1000 * 1000;
    timer_round_trip = measure_round_trip();
    longest_cycles = LONGEST_MS * cycles_per_ms;
    periods_per_cycle = (uint32_t)(((uint64_t)PIT_HZ << 32) / (cycles_per_ms * 1000ULL));
}

/* One step of a long division. `*rest` is less than `divisor`. */
static uint32_t divide(uint32_t *rest, uint32_t digit, uint32_t divisor)
{
    uint32_t carried = *rest;

    __asm__("divl %2" : "+a"(digit), "+d"(carried) : "rm"(divisor) : "cc");
    *rest = carried;
    return digit;
}

/* value * times / over, by way of a product of 96 bits. */
static uint64_t scale(uint64_t value, uint32_t times, uint32_t over)
{
    const uint64_t low = (value & UINT32_MAX) * times, high = (value >> 32) * times + (low >> 32);
    uint32_t rest = (uint32_t)(high >> 32) % over;
    const uint64_t upper = divide(&rest, (uint32_t)high, over);

    return upper << 32 | divide(&rest, (uint32_t)low, over);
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
    const uint64_t now = cpu_cycles(), left = queue.first->deadline > now ? queue.first->deadline - now : 0;
    const uint32_t cycles = left < longest_cycles ? (uint32_t)left : longest_cycles;

    armed_at = now;
    armed_periods = (uint16_t)(((uint64_t)cycles * periods_per_cycle >> 32) + 2);
    pit_start(armed_periods);
}

void timer_start(struct timer *timer, uint64_t deadline)
{
    timer_cancel(timer);
    timer->deadline = deadline;
    deadlines_add(&queue, timer);
    if (!expiring && queue.first == timer)
        arm();
}

/* The PIT stays as it is set. An interrupt that finds nothing due sets it again. */
void timer_cancel(struct timer *timer)
{
    if (timer_is_running(timer))
        deadlines_remove(&queue, timer);
}

void timer_halt(uint32_t ms)
{
    halting = true;
    pit_start((uint16_t)(ms * PIT_HZ / 1000));
    cpu_await_interrupt();
    halting = false;
    if (queue.first)
        arm();
}

void timer_idle(void)
{
    idling = true;
    cpu_await_interrupt();
    idling = false;
}

/*
 * QEMU's icount skips a halt, and by a race between its threads sometimes skips a few instructions too many.
 * So that runs repeat, this goes on at a fixed time after the PIT's count ran out. A turn of `loop` is one instruction.
 */
static void leave_halt_on_time(void)
{
    enum { MARGIN = 256 };
    const uint64_t due = armed_at + scale(armed_periods * 1000ULL, cycles_per_ms, PIT_HZ) + MARGIN;
    const uint64_t early = due - cpu_cycles();
    uint32_t turns = (uint32_t)early;

    if (early && early <= MARGIN)
        __asm__ volatile("1: loop 1b" : "+c"(turns));
}

void timer_interrupt(void)
{
    if (halting)
        return;
    if (idling)
        leave_halt_on_time();

    const uint64_t now = cpu_cycles();
    expiring = interrupted = true;
    while (queue.first && queue.first->deadline <= now) {
        struct timer *timer = queue.first;
        deadlines_remove(&queue, timer);
        timer->expire(timer);
    }
    expiring = false;
    if (queue.first)
        arm();
}
