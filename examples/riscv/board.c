/* The devices of QEMU's `virt` machine, and the two functions that compiled C expects. */
#include "kernel.h"

#define POWER ((volatile uint32_t *)0x100000)
#define INTERRUPTS ((volatile uint32_t *)0x2000000) /* one for each hart */
#define ALARMS ((volatile uint64_t *)0x2004000)     /* likewise */
#define CLOCK ((volatile uint64_t *)0x200bff8)
#define SERIAL ((volatile uint8_t *)0x10000000)

enum { SERIAL_STATUS = 5, SERIAL_READY = 0x20, POWER_PASS = 0x5555, POWER_FAIL = 0x13333 };

uint64_t now(void)
{
    return *CLOCK;
}

void set_alarm(uint64_t time)
{
    ALARMS[this_hart()] = time;
}

void set_interrupt(unsigned hart, bool pending)
{
    __asm__ volatile("fence" : : : "memory");
    INTERRUPTS[hart] = pending;
    __asm__ volatile("fence" : : : "memory");
}

void print(const char *text)
{
    for (; *text; text++) {
        while (!(SERIAL[SERIAL_STATUS] & SERIAL_READY))
            continue;
        *SERIAL = (uint8_t)*text;
    }
}

void print_number(const char *before, uint64_t number)
{
    if (number >= 10)
        print_number(before, number / 10);
    else
        print(before);
    print((char[]){(char)('0' + number % 10), 0});
}

void power_off(bool succeeded)
{
    for (;;)
        *POWER = succeeded ? POWER_PASS : POWER_FAIL;
}

void *memcpy(void *to, const void *from, size_t bytes);
void *memset(void *to, int value, size_t bytes);

void *memcpy(void *to, const void *from, size_t bytes)
{
    for (size_t index = 0; index < bytes; index++)
        ((char *)to)[index] = ((const char *)from)[index];
    return to;
}

void *memset(void *to, int value, size_t bytes)
{
    for (size_t index = 0; index < bytes; index++)
        ((char *)to)[index] = (char)value;
    return to;
}
