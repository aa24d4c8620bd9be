/*
 * COM1, for output only: 115200 baud, 8N1.
 *
 * Bytes go straight to the chip while its FIFO is empty, as QEMU's is unless its reader lags. Otherwise they join a
 * queue of 64 KB, which the chip's interrupt empties. When the queue is full the writer waits, so no byte is dropped.
 */
#ifndef DRIVERS_UART_H
#define DRIVERS_UART_H

#include <stddef.h>

enum { UART_LINE = 4 };

void uart_init(void);
void uart_write(const char *bytes, size_t count);
void uart_interrupt(void);

/* Waits until the last byte has left. It needs no interrupt. */
void uart_drain(void);

#endif
