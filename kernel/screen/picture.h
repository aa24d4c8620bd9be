/* What the screen shows of memory, and the drawing of it. */
#ifndef KERNEL_SCREEN_PICTURE_H
#define KERNEL_SCREEN_PICTURE_H

#include "common/text.h"
#include "drivers/vga.h"
#include "kernel/group.h"

/* The frames fill the upper left of the screen. */
enum { FRAMES_LEFT = 1, FRAMES_TOP = 2, FRAMES_COLUMNS = 48, FRAMES_ROWS = 16 };
enum { MOST_CELLS = FRAMES_COLUMNS * FRAMES_ROWS };

/* The first four are made of MM_ACCESSED and MM_DIRTY. */
enum { CELL_FREE = (MM_ACCESSED | MM_DIRTY) + 1, CELL_STATES };

struct cell {
    uint32_t page; /* its address over the page size */
    uint16_t task; /* the id of a task that has the page, or 0 */
    uint8_t state;
    bool at_hand;
};

/* The frames in the order of the policy's seats, which is the order in which a hand visits them. */
struct picture {
    uint32_t count, frames_per_cell;
    struct cell cells[MOST_CELLS];
};

/* frames.c */
void picture_take(struct picture *picture);
void picture_draw(const struct picture *picture);
void text_add_page(struct text *text, uint32_t page);

/* panel.c: all the rest of the screen. The caller writes the two lines of the caption, and the last line. */
enum { CAPTION_ROW = 21, LAST_ROW = VGA_ROWS - 1 };

void panel_draw(void);
void panel_note_ended(const struct task_group *group);
void panel_draw_fault_rate(void);

#endif
