#include "drivers/uart.h"

#include <stdbool.h>

#include "drivers/ports.h"

enum { DATA = 0x3f8, INTERRUPTS, FIFO, LINE_CONTROL, MODEM_CONTROL, LINE_STATUS };
enum { DIVISOR_LATCH = 0x80, EIGHT_BITS = 3, FIFO_RESET_AND_ON = 7, FIFO_WORKS = 0xc0, DTR_AND_RTS = 3 };
enum { FIFO_EMPTY = 0x20, ALL_SENT = 0x40 };

static unsigned fifo_bytes, room;

static void wait_for(uint8_t status)
{
    while (!(port_read8(LINE_STATUS) & status))
        continue;
}

void uart_init(void)
{
    const bool loader_used_it = port_read8(LINE_CONTROL) != 0;

    uart_drain();
    port_write8(INTERRUPTS, 0);
    port_write8(LINE_CONTROL, DIVISOR_LATCH);
    port_write8(DATA, 1);
    port_write8(INTERRUPTS, 0);
    port_write8(LINE_CONTROL, EIGHT_BITS);
    port_write8(FIFO, FIFO_RESET_AND_ON);
    port_write8(MODEM_CONTROL, DTR_AND_RTS);
    fifo_bytes = (port_read8(FIFO) & FIFO_WORKS) == FIFO_WORKS ? 16 : 1;
    if (loader_used_it)
        uart_put('\n');
}

void uart_put(char byte)
{
    if (!room) {
        wait_for(FIFO_EMPTY);
        room = fifo_bytes ? fifo_bytes : 1;
    }
    room--;
    port_write8(DATA, (uint8_t)byte);
}

void uart_drain(void)
{
    wait_for(ALL_SENT);
}
