#include "drivers/pit.h"

#include "drivers/ports.h"

enum { CHANNEL = 0x40, COMMAND = 0x43, LATCH = 0, ONE_SHOT_LOW_THEN_HIGH = 0x30 };

void pit_start(uint16_t count)
{
    port_write8(COMMAND, ONE_SHOT_LOW_THEN_HIGH);
    port_write8(CHANNEL, (uint8_t)count);
    port_write8(CHANNEL, (uint8_t)(count >> 8));
}

uint16_t pit_count(void)
{
    port_write8(COMMAND, LATCH);
    const uint8_t low = port_read8(CHANNEL);
    return (uint16_t)(port_read8(CHANNEL) << 8 | low);
}
