#include "drivers/pic.h"

#include "drivers/ports.h"

enum { MASTER = 0x20, SLAVE = 0xa0, MASK = 1, CASCADE_LINE = 2 };
enum { START_SETUP = 0x11, MODE_8086 = 1, ENDS_BY_ITSELF = 2, END_OF_LINE = 0x60 };

static void set_up(uint32_t controller, uint8_t first_vector, uint8_t wiring, uint8_t mode, uint8_t mask)
{
    port_write8(controller, START_SETUP);
    port_write8(controller + MASK, first_vector);
    port_write8(controller + MASK, wiring);
    port_write8(controller + MASK, mode);
    port_write8(controller + MASK, mask);
}

/* Handlers run with interrupts off, so the master need not be told when one ends. That saves the timer a write. */
void pic_init(void)
{
    set_up(MASTER, PIC_FIRST_VECTOR, 1 << CASCADE_LINE, MODE_8086 | ENDS_BY_ITSELF, 0xff ^ 1 << CASCADE_LINE);
    set_up(SLAVE, PIC_FIRST_VECTOR + 8, CASCADE_LINE, MODE_8086, 0xff);
}

void pic_unmask(unsigned line)
{
    const uint32_t port = (line < 8 ? MASTER : SLAVE) + MASK;

    port_write8(port, port_read8(port) & (uint8_t) ~(1U << line % 8));
}

/* Naming the line makes this harmless for a spurious interrupt. */
void pic_acknowledge(unsigned line)
{
    if (line >= 8)
        port_write8(SLAVE, (uint8_t)(END_OF_LINE + line % 8));
}
