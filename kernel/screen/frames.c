/* The frames as cells: round a clock's face when they are few, and otherwise in rows, as large as they fit. */
#include "kernel/run.h"
#include "kernel/screen/picture.h"

enum { MOST_ON_FACE = 12, LABEL_COLUMNS = 5, LEGEND_ROW = FRAMES_TOP + FRAMES_ROWS + 1 };

static const struct {
    const char *bits, *mark, *meaning;
    unsigned style;
} looks[CELL_STATES] = {
    [0] = {"--", "-", "neither", VGA_WHITE | VGA_ON(VGA_BLUE)},
    [MM_ACCESSED] = {"A-", "A", "accessed", VGA_WHITE | VGA_ON(VGA_GREEN)},
    [MM_DIRTY] = {"-D", "D", "dirty", VGA_WHITE | VGA_ON(VGA_BROWN)},
    [MM_ACCESSED | MM_DIRTY] = {"AD", "#", "both", VGA_WHITE | VGA_ON(VGA_RED)},
    [CELL_FREE] = {VGA_DOT VGA_DOT, VGA_DOT, "free", VGA_DARK_GREY},
};

/* ---- Looking ---- */

struct tally {
    uint32_t frames;             /* that have been added */
    uint32_t votes[CELL_STATES]; /* in the last cell */
};

/* Frames that share a cell give it the state that most of them have. */
static void add_frame(struct picture *picture, struct tally *tally, const struct mm_seat_view *view, bool used)
{
    const uint8_t state = used ? (uint8_t)(view->accessed * MM_ACCESSED | view->dirty * MM_DIRTY) : CELL_FREE;

    if (tally->frames % picture->frames_per_cell == 0) {
        picture->cells[picture->count++] = (struct cell){.state = state};
        *tally = (struct tally){.frames = tally->frames};
    }
    tally->frames++;
    struct cell *cell = &picture->cells[picture->count - 1];
    if (++tally->votes[state] > tally->votes[cell->state])
        cell->state = state;
    cell->at_hand |= view->at_hand;
    cell->page = view->address.value / PAGE_SIZE;
    cell->task = view->owner ? (uint16_t)((const struct address_space *)view->owner)->id : 0;
}

/* Under local replacement each space has a policy and a hand of its own. A child of vfork only borrows one. */
static void add_own_frames(struct picture *picture, struct tally *tally, const struct task_group *group)
{
    if (options.alloc == MM_ALLOC_GLOBAL || !group->space || group->space->id != group->id)
        return;
    const uint32_t seats = mm_space_usage(group->space->pages).seats;
    bool hand_is_near = false; /* on an empty seat, which gets no cell */
    for (mm_seat_t seat = 0; seat < seats && tally->frames < options.frames; seat++) {
        struct mm_seat_view view = {0};
        const bool used = mm_inspect_seat(group->space->pages, seat, &view);
        view.at_hand |= hand_is_near;
        hand_is_near = view.at_hand && !used;
        if (used)
            add_frame(picture, tally, &view, true);
    }
}

/* The tasks' own frames come first, and then the seats of the common policy. */
void picture_take(struct picture *picture)
{
    struct tally tally = {0};

    picture->count = 0;
    picture->frames_per_cell = (options.frames - 1) / MOST_CELLS + 1;
    LIST_EACH (group, &groups, struct task_group, in_groups)
        add_own_frames(picture, &tally, group);
    for (mm_seat_t seat = 0; tally.frames < options.frames; seat++) {
        struct mm_seat_view view = {0};
        const bool used = mm_inspect_seat(NULL, seat, &view);
        view.at_hand &= used || options.alloc == MM_ALLOC_GLOBAL;
        add_frame(picture, &tally, &view, used);
    }
}

/* ---- Drawing ---- */

void text_add_page(struct text *text, uint32_t page)
{
    for (int shift = 4 * (LABEL_COLUMNS - 1); shift >= 0; shift -= 4)
        text_add_char(text, "0123456789abcdef"[page >> shift & 15]);
}

/* The page's number, over its bits and its task. */
static void draw_labelled(const struct cell *cell, int column, int row, int width)
{
    const unsigned style = looks[cell->state].style;
    const int inside = column + (width - LABEL_COLUMNS) / 2;
    char buffer[LABEL_COLUMNS + 1];
    struct text label = text_in(buffer, sizeof buffer);

    vga_fill(column, row, width, style, cell->state == CELL_FREE ? VGA_DOT : " ");
    vga_fill(column, row + 1, width, style, cell->state == CELL_FREE ? VGA_DOT : " ");
    if (cell->state == CELL_FREE)
        return;
    text_add_page(&label, cell->page);
    vga_write(inside, row, style, buffer);
    vga_write(inside, row + 1, style, looks[cell->state].bits);
    label = text_in(buffer, sizeof buffer);
    text_add_number(&label, cell->task);
    if (cell->task && label.length <= 2)
        vga_write(inside + LABEL_COLUMNS - (int)label.length, row + 1, style, buffer);
}

/* `radius` times the sine, rounded, by Bhaskara's formula. */
static int sine(int degrees, int radius)
{
    const int product = degrees % 180 * (180 - degrees % 180), divisor = 40500 - product;
    const int length = (4 * product * radius + divisor / 2) / divisor;

    return degrees % 360 < 180 ? length : -length;
}

static void draw_face(const struct picture *picture)
{
    enum { WIDTH = 7, ACROSS = 20, DOWN = 7, COLUMN = FRAMES_LEFT + FRAMES_COLUMNS / 2, ROW = FRAMES_TOP + DOWN };

    for (uint32_t index = 0; index < picture->count; index++) {
        const int degrees = (int)(index * 360 / picture->count);
        const int across = sine(degrees, ACROSS), down = -sine(degrees + 90, DOWN);
        for (int part = 0; picture->cells[index].at_hand && part < ACROSS; part++)
            vga_write(COLUMN + sine(degrees, part),
                      ROW + (2 * down * part + (down < 0 ? -ACROSS : ACROSS)) / (2 * ACROSS), VGA_YELLOW, VGA_BULLET);
        draw_labelled(&picture->cells[index], COLUMN + across - WIDTH / 2, ROW + down, WIDTH);
        if (picture->cells[index].at_hand)
            vga_write(COLUMN + across - WIDTH / 2 - 1, ROW + down, VGA_YELLOW, VGA_ARROW);
    }
    vga_write(COLUMN, ROW, VGA_YELLOW, "O");
}

/* A cell wider than one column starts with a blank, for the hand. */
static void draw_rows(const struct picture *picture, int width, int height)
{
    for (int index = 0; index < (int)picture->count; index++) {
        const struct cell *cell = &picture->cells[index];
        const int column = FRAMES_LEFT + index * width % FRAMES_COLUMNS;
        const int row = FRAMES_TOP + index * width / FRAMES_COLUMNS * height;
        vga_write(column, row, width > LABEL_COLUMNS ? VGA_GREY : looks[cell->state].style, " ");
        if (width > LABEL_COLUMNS)
            draw_labelled(cell, column + 1, row, LABEL_COLUMNS);
        else
            vga_write(column + (width > 1), row, looks[cell->state].style,
                      width > 1 ? looks[cell->state].bits : looks[cell->state].mark);
        if (cell->at_hand)
            vga_write(column, row, VGA_YELLOW, VGA_ARROW);
    }
}

static void draw_legend(const struct picture *picture, bool narrow)
{
    char buffer[32];
    struct text scale = text_in(buffer, sizeof buffer);
    int column = FRAMES_LEFT + 1;

    for (unsigned state = 0; state < CELL_STATES; state++) {
        column = vga_write(column, LEGEND_ROW, looks[state].style, narrow ? looks[state].mark : looks[state].bits);
        column = vga_write(column + 1, LEGEND_ROW, VGA_GREY, looks[state].meaning) + 2;
    }
    vga_write(vga_write(column, LEGEND_ROW, VGA_YELLOW, VGA_ARROW), LEGEND_ROW, VGA_GREY, " hand");
    text_add_number(&scale, picture->frames_per_cell);
    text_add(&scale, " frames a cell");
    if (picture->frames_per_cell > 1)
        vga_write(VGA_COLUMNS - 1 - (int)scale.length, LEGEND_ROW, VGA_WHITE, buffer);
}

void picture_draw(const struct picture *picture)
{
    const bool narrow = picture->count > MOST_CELLS / 3;

    if (picture->count <= MOST_ON_FACE)
        draw_face(picture);
    else if (picture->count <= MOST_CELLS / (LABEL_COLUMNS + 1) / 2)
        draw_rows(picture, LABEL_COLUMNS + 1, 2);
    else
        draw_rows(picture, narrow ? 1 : 3, 1);
    draw_legend(picture, narrow);
}
