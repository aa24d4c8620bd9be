#include "drivers/uart.h"

#include <stdbool.h>

#include "drivers/pic.h"
#include "drivers/ports.h"

enum { DATA = 0x3f8, INTERRUPTS, FIFO, LINE_CONTROL, MODEM_CONTROL, LINE_STATUS };
enum { DIVISOR_LATCH = 0x80, EIGHT_BITS = 3, FIFO_RESET_AND_ON = 7, FIFO_WORKS = 0xc0, DTR_AND_RTS = 3 };
enum { INTERRUPT_WIRED = 8, INTERRUPT_WHEN_EMPTY = 2, QUEUE_BYTES = 1 << 16 };
enum { FIFO_EMPTY = 0x20, ALL_SENT = 0x40 };

static unsigned fifo_bytes = 1;
static char queue[QUEUE_BYTES];
static uint32_t added, sent; /* of the queue's bytes; they wrap */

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
    port_write8(MODEM_CONTROL, DTR_AND_RTS | INTERRUPT_WIRED);
    fifo_bytes = (port_read8(FIFO) & FIFO_WORKS) == FIFO_WORKS ? 16 : 1;
    pic_unmask(UART_LINE);
    if (loader_used_it)
        uart_write("\n", 1);
}

/* Fills the FIFO from the queue, if it is empty. */
static void send_queued(void)
{
    if (sent == added || !(port_read8(LINE_STATUS) & FIFO_EMPTY))
        return;
    for (unsigned room = fifo_bytes; room && sent != added; room--)
        port_write8(DATA, (uint8_t)queue[sent++ % QUEUE_BYTES]);
    if (sent == added)
        port_write8(INTERRUPTS, 0);
}

static __attribute__((noinline, cold)) void enqueue(const char *bytes, size_t count)
{
    for (; count; count--) {
        while (added - sent == QUEUE_BYTES)
            send_queued();
        if (sent == added)
            port_write8(INTERRUPTS, INTERRUPT_WHEN_EMPTY);
        queue[added++ % QUEUE_BYTES] = *bytes++;
    }
}

void uart_write(const char *bytes, size_t count)
{
    while (count && sent == added && port_read8(LINE_STATUS) & FIFO_EMPTY) {
        size_t part = count < fifo_bytes ? count : fifo_bytes;
        count -= part;
        __asm__ volatile("rep outsb" : "+S"(bytes), "+c"(part) : "d"(DATA) : "memory");
    }
    if (count)
        enqueue(bytes, count);
}

void uart_interrupt(void)
{
    port_read8(FIFO); /* reading the cause ends the request */
    send_queued();
}

void uart_drain(void)
{
    while (sent != added)
        send_queued();
    while (!(port_read8(LINE_STATUS) & ALL_SENT))
        continue;
}
