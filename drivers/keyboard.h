/* The PS/2 keyboard, polled, as the firmware left it. */
#ifndef DRIVERS_KEYBOARD_H
#define DRIVERS_KEYBOARD_H

#include "drivers/ports.h"

/* Scan codes of set 1. */
enum key {
    KEY_NONE,
    KEY_ESCAPE,
    KEY_MINUS = 0x0c,
    KEY_PLUS,
    KEY_Q = 0x10,
    KEY_ENTER = 0x1c,
    KEY_S = 0x1f,
    KEY_SPACE = 0x39,
    KEY_UP = 0x48,
    KEY_RIGHT = 0x4d,
    KEY_DOWN = 0x50,
};

/* The next key that was pressed, or KEY_NONE, which is all that a machine without a keyboard gives. */
static inline enum key keyboard_read(void)
{
    enum { DATA = 0x60, STATUS = 0x64, HAS_BYTE = 1, FROM_MOUSE = 0x20, ABSENT = 0xff, RELEASED = 0x80 };

    for (uint8_t status; (status = port_read8(STATUS)) != ABSENT && status & HAS_BYTE;) {
        const uint8_t code = port_read8(DATA);
        if (!(status & FROM_MOUSE) && !(code & RELEASED))
            return (enum key)code;
    }
    return KEY_NONE;
}

#endif
