/* Channel 0 of the 8254 timer, as a one-shot alarm, and as the measure of the time-stamp counter. */
#ifndef DRIVERS_PIT_H
#define DRIVERS_PIT_H

#include <stdbool.h>
#include <stdint.h>

enum { PIT_HZ = 1193182, PIT_LINE = 0 };

void pit_init(void);

/* Interrupts once, after this many periods. The count then goes on down from 0xffff. */
void pit_start(uint16_t count);

/* Whether the machine has a PIT that runs. */
bool pit_counts(void);

/* The rate of the time-stamp counter. It halts for three of the PIT's interrupts, 10 ms apart. */
uint32_t pit_measure_cycles_per_ms(void);

#endif
