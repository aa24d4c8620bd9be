#include "drivers/vga.h"

#include "drivers/ports.h"

enum { ATTRIBUTE = 0x3c0, PALETTE_INDEX = 0x3c8, PALETTE_DATA, GRAPHICS_INDEX = 0x3ce, GRAPHICS_DATA };
enum { CRT_INDEX = 0x3d4, INPUT_STATUS = 0x3da };
enum { GRAPHICS_MODE = 6, MODE_BITS = 0x0d, TEXT_AT_B8000 = 0x0c, CURSOR_START = 0x0a, CURSOR_OFF = 0x20 };
enum { COLOURS = 16, SCREEN_ON = 0x20, CELLS = VGA_COLUMNS * VGA_ROWS };

static volatile uint16_t *screen;
static uint16_t drawn[CELLS], shown[CELLS];

/* The usual hues, in shades that are easier to tell apart and to read on. */
static void set_palette(void)
{
    static const uint32_t shades[COLOURS] = {0x10141c, 0x24508c, 0x207c48, 0x38a0b0, 0xb83838, 0x8858a8,
                                             0x9c6c10, 0xb0b8c4, 0x606c7c, 0x70a8f0, 0x68d890, 0x78d8e8,
                                             0xf87870, 0xd0a0f0, 0xfcdc50, 0xfcfcfc};

    port_read8(INPUT_STATUS); /* makes the next write to ATTRIBUTE an index */
    port_write8(PALETTE_INDEX, 0);
    for (unsigned colour = 0; colour < COLOURS; colour++) {
        port_write8(ATTRIBUTE, (uint8_t)colour);
        port_write8(ATTRIBUTE, (uint8_t)colour);
        for (int shift = 16; shift >= 0; shift -= 8)
            port_write8(PALETTE_DATA, (uint8_t)(shades[colour] >> shift) >> 2);
    }
    port_write8(ATTRIBUTE, SCREEN_ON);
}

bool vga_open(volatile uint16_t *text)
{
    port_write8(GRAPHICS_INDEX, GRAPHICS_MODE);
    if (port_read8(GRAPHICS_INDEX) != GRAPHICS_MODE || (port_read8(GRAPHICS_DATA) & MODE_BITS) != TEXT_AT_B8000)
        return false;
    screen = text;
    port_write16(CRT_INDEX, CURSOR_OFF << 8 | CURSOR_START);
    set_palette();
    return true;
}

void vga_clear(void)
{
    for (int cell = 0; cell < CELLS; cell++)
        drawn[cell] = VGA_GREY << 8 | ' ';
}

int vga_write(int column, int row, unsigned style, const char *string)
{
    for (; *string; string++, column++)
        if (column >= 0 && column < VGA_COLUMNS && row >= 0 && row < VGA_ROWS)
            drawn[row * VGA_COLUMNS + column] = (uint16_t)(style << 8 | (uint8_t)*string);
    return column;
}

void vga_fill(int column, int row, int width, unsigned style, const char *character)
{
    for (; width > 0; width--)
        column = vga_write(column, row, style, character);
}

void vga_show(void)
{
    for (int cell = 0; cell < CELLS; cell++)
        if (shown[cell] != drawn[cell])
            screen[cell] = shown[cell] = drawn[cell];
}
