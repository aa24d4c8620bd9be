/* The x86 I/O ports. */
#ifndef DRIVERS_PORTS_H
#define DRIVERS_PORTS_H

#include <stdint.h>

#define PORT_ACCESS(bits)                                                                                              \
    static inline uint##bits##_t port_read##bits(uint32_t port)                                                        \
    {                                                                                                                  \
        uint##bits##_t value;                                                                                          \
        __asm__ volatile("in %w1, %0" : "=a"(value) : "Nd"(port) : "memory");                                          \
        return value;                                                                                                  \
    }                                                                                                                  \
    static inline void port_write##bits(uint32_t port, uint##bits##_t value)                                           \
    {                                                                                                                  \
        __asm__ volatile("out %0, %w1" : : "a"(value), "Nd"(port) : "memory");                                         \
    }

PORT_ACCESS(8)
PORT_ACCESS(16)
PORT_ACCESS(32)

#endif
