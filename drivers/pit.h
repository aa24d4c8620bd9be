/* Channel 0 of the 8254 timer, as a one-shot alarm. */
#ifndef DRIVERS_PIT_H
#define DRIVERS_PIT_H

#include <stdint.h>

enum { PIT_HZ = 1193182, PIT_LINE = 0 };

/* Interrupts once, after this many periods. The count then goes on down from 0xffff. */
void pit_start(uint16_t count);
uint16_t pit_count(void);

#endif
