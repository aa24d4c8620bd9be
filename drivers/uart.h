/*
 * COM1, for output only: 115200 baud, 8N1.
 *
 * A byte goes straight to the chip while that has room, as QEMU's has unless its reader lags. Otherwise it joins a
 * queue of 64 KB, which the chip's interrupt empties. When the queue is full the writer waits, so no byte is dropped.
 */
#ifndef DRIVERS_UART_H
#define DRIVERS_UART_H

enum { UART_LINE = 4 };

void uart_init(void);
void uart_put(char byte);
void uart_interrupt(void);

/* Waits until the last byte has left. It needs no interrupt. */
void uart_drain(void);

#endif
