/* The VGA text screen. Drawing goes to a copy in RAM, and vga_show() writes what has changed. */
#ifndef DRIVERS_VGA_H
#define DRIVERS_VGA_H

#include <stdbool.h>
#include <stdint.h>

enum { VGA_COLUMNS = 80, VGA_ROWS = 25, VGA_TEXT_ADDRESS = 0xb8000 };

/* The first eight may be backgrounds. */
enum vga_colour {
    VGA_BLACK,
    VGA_BLUE,
    VGA_GREEN,
    VGA_CYAN,
    VGA_RED,
    VGA_MAGENTA,
    VGA_BROWN,
    VGA_GREY,
    VGA_DARK_GREY,
    VGA_LIGHT_GREEN = 10,
    VGA_LIGHT_CYAN,
    VGA_LIGHT_RED,
    VGA_YELLOW = 14,
    VGA_WHITE,
};

/* A style is a colour for the character, plus VGA_ON(a colour for its background). */
#define VGA_ON(colour) ((unsigned)(colour) << 4)

/* Characters of code page 437. */
#define VGA_ARROW "\x10"
#define VGA_BULLET "\x07"
#define VGA_DOT "\xfa"
#define VGA_LINE "\xc4"
#define VGA_FULL "\xdb"
#define VGA_LOWER_HALF "\xdc"

/* `text` is where VGA_TEXT_ADDRESS is mapped. False, with nothing changed, unless a VGA is in colour text mode. */
bool vga_open(volatile uint16_t *text);

void vga_clear(void);

/* What lies off the screen is dropped. Returns the column after the string. */
int vga_write(int column, int row, unsigned style, const char *string);
void vga_fill(int column, int row, int width, unsigned style, const char *character);

void vga_show(void);

#endif
