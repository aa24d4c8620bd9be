/* COM1, for output only: 115200 baud, 8N1, polled, so no byte is dropped. */
#ifndef DRIVERS_UART_H
#define DRIVERS_UART_H

void uart_init(void);
void uart_put(char byte);

/* Waits until the last byte has left. */
void uart_drain(void);

#endif
