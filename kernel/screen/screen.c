/*
 * When the screen is drawn. With screen=on, a timer draws it. With screen=slow, each page fault is told in steps: what
 * has changed since the last picture, in the order in which the hand came to it.
 */
#include "kernel/screen/screen.h"

#include "drivers/keyboard.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/screen/picture.h"

enum { REDRAW_MS = 40, LAST_PICTURE_MS = 1500, KEY_POLL_MS = 20, KILLED_FROM_KEYBOARD = 2 };
enum { USUAL_STEP_MS = 1280, SHORTEST_STEP_MS = KEY_POLL_MS, LONGEST_STEP_MS = 5120 };

static enum screen_choice mode;
static struct picture shown;
static bool paused, quitting;

/* ---- screen=on ---- */

/* Many frames take long to look at. The tasks keep nineteen twentieths of the time all the same. */
static void redraw(struct timer *timer)
{
    const uint64_t began = cpu_cycles(), usual = (uint64_t)REDRAW_MS * cycles_per_ms;

    picture_take(&shown);
    panel_draw();
    picture_draw(&shown);
    panel_draw_fault_rate();
    vga_show();
    const uint64_t least = 20 * (cpu_cycles() - began);
    timer_start(timer, began + (least > usual ? least : usual));
}

/* ---- screen=slow ---- */

static void show_keys(void)
{
    vga_fill(0, LAST_ROW, VGA_COLUMNS, VGA_GREY, " ");
    vga_write(2, LAST_ROW, VGA_DARK_GREY, "space: pause or go on    enter: one step    + -: speed    q: quit");
    vga_write(VGA_COLUMNS - 7, LAST_ROW, VGA_YELLOW, paused ? "paused" : "");
    vga_show();
}

static void quit(void)
{
    quitting = true;
    LIST_EACH (group, &groups, struct task_group, in_groups)
        group_kill(group, KILLED_FROM_KEYBOARD, "stopped from the keyboard");
}

static void wait_for_next_step(void)
{
    static uint32_t step_ms = USUAL_STEP_MS;

    for (uint32_t waited = 0; !quitting && (paused || waited < step_ms); waited += KEY_POLL_MS) {
        show_keys();
        timer_halt(KEY_POLL_MS);
        const enum key key = keyboard_read();
        if (key == KEY_ENTER || key == KEY_RIGHT || key == KEY_S) {
            paused = true;
            return;
        }
        if (key == KEY_SPACE)
            paused = !paused;
        else if ((key == KEY_PLUS || key == KEY_UP) && step_ms > SHORTEST_STEP_MS)
            step_ms /= 2;
        else if ((key == KEY_MINUS || key == KEY_DOWN) && step_ms < LONGEST_STEP_MS)
            step_ms *= 2;
        else if (key == KEY_Q || key == KEY_ESCAPE)
            quit();
    }
}

/* One step: the picture as it stands in `shown`, with a sentence about a page, and another below it. */
static void tell(const char *before, uint32_t page, const char *after, const char *below)
{
    char buffer[VGA_COLUMNS];
    struct text caption = text_in(buffer, sizeof buffer);

    text_add(&caption, before);
    text_add_page(&caption, page);
    text_add(&caption, after);
    panel_draw();
    picture_draw(&shown);
    vga_write(2, CAPTION_ROW, VGA_WHITE, buffer);
    vga_write(2, CAPTION_ROW + 1, VGA_GREY, below);
    wait_for_next_step();
}

static bool holds_same_page(const struct cell *before, const struct cell *after)
{
    return before->state != CELL_FREE && after->state != CELL_FREE && before->page == after->page &&
           before->task == after->task;
}

static bool was_cleared(const struct cell *before, const struct cell *after)
{
    return holds_same_page(before, after) && before->state & ~after->state & MM_ACCESSED;
}

static bool was_evicted(const struct cell *before, const struct cell *after)
{
    return before->state != CELL_FREE && !holds_same_page(before, after);
}

/* The cell at the hand, or `count`. */
static uint32_t find_hand(const struct picture *picture)
{
    uint32_t hand = 0;

    while (hand < picture->count && !picture->cells[hand].at_hand)
        hand++;
    return hand;
}

static void move_hand(uint32_t cell)
{
    const uint32_t hand = find_hand(&shown);

    if (hand < shown.count) {
        shown.cells[hand].at_hand = false;
        shown.cells[cell].at_hand = true;
    }
}

/* A victim whose bit was set, in a sweep that cleared others, had its own cleared a round earlier. */
static void tell_sweep(const struct picture *now)
{
    const uint32_t first = find_hand(&shown);
    bool cleared_any = false;

    for (uint32_t index = 0; index < shown.count; index++)
        cleared_any |= was_cleared(&shown.cells[index], &now->cells[index]);
    for (uint32_t step = 0; cleared_any && step < shown.count; step++) {
        const uint32_t index = (first + step) % shown.count;
        struct cell *cell = &shown.cells[index];
        if (!(cell->state & MM_ACCESSED) ||
            !(was_cleared(cell, &now->cells[index]) || was_evicted(cell, &now->cells[index])))
            continue;
        move_hand(index);
        cell->state &= (uint8_t)~MM_ACCESSED;
        tell("Page ", cell->page, " had A set: it was used since the policy last looked.",
             "The policy clears the bit and goes on. The CPU sets it at the next touch.");
    }
}

static void tell_evictions(const struct picture *now)
{
    for (uint32_t index = 0; index < shown.count; index++) {
        struct cell *cell = &shown.cells[index];
        if (!was_evicted(cell, &now->cells[index]))
            continue;
        move_hand(index);
        tell("Page ", cell->page, cell->state & MM_ACCESSED ? " is the victim." : " has A clear, and is the victim.",
             cell->state & MM_DIRTY ? "It is dirty, so it is written to swap before its frame is used again."
                                    : "It is clean, so its frame can be used again with no write.");
        cell->state = CELL_FREE;
    }
}

/* Pages also leave when they are unmapped, so only a change that came with an eviction is told. */
static void catch_up(void)
{
    static struct picture now;
    static uint64_t evictions;
    struct mm_counters total;

    mm_total_counters(&total);
    picture_take(&now);
    const bool cells_keep_their_seats = now.frames_per_cell == 1 && options.alloc == MM_ALLOC_GLOBAL;
    if (total.count[MM_COUNT_pgsteal] != evictions && cells_keep_their_seats) {
        tell_sweep(&now);
        tell_evictions(&now);
    }
    evictions = total.count[MM_COUNT_pgsteal];
    shown = now;
}

void screen_before_fault(uint32_t address, bool write)
{
    char buffer[40];
    struct text who = text_in(buffer, sizeof buffer);

    text_add(&who, "Task ");
    text_add_number(&who, current->group->id);
    text_add(&who, write ? " writes to page " : " reads page ");
    catch_up();
    tell(buffer, address / PAGE_SIZE, ": a page fault.",
         "Its page table does not allow that, so the CPU calls the kernel.");
}

void screen_after_fault(uint32_t address)
{
    static const char *const outcomes[] = {
        [MM_CAUSE_ZERO] = " is new, and gets a frame of zeros.",
        [MM_CAUSE_FILE] = " is read from its file.",
        [MM_CAUSE_SWAP] = " is read back from swap.",
        [MM_CAUSE_COW] = " was shared, so the writer gets a copy.",
        [MM_CAUSE_POOL] = " was still in the free pool, and comes back with no read.",
        [MM_CAUSE_INFLIGHT] = " was being read already, and has arrived.",
        [MM_CAUSE_MINOR] = " was in memory, and only had to be mapped.",
        [MM_CAUSE_INVALID] = " is not the task's to use in that way.",
    };
    const enum mm_cause cause = mm_thread_cause(current->pager);

    catch_up();
    if (!current->killed)
        tell("Page ", address / PAGE_SIZE, outcomes[cause],
             cause == MM_CAUSE_INVALID ? ""
                                       : "The instruction runs again. The CPU then sets A, and D too if it writes.");
}

/* ---- Both ---- */

bool screen_start(void)
{
    static struct timer timer = {.expire = redraw};

    if (options.screen == SCREEN_OFF)
        return false;
    if (!vga_open(pointer_to(VGA_TEXT_ADDRESS))) {
        log_begin("warning");
        log_string("reason", "the machine has no VGA in text mode, so there is no screen to draw on");
        log_end();
        return false;
    }
    mode = options.screen;
    if (mode == SCREEN_ON)
        timer_start(&timer, cpu_cycles());
    return mode == SCREEN_SLOW;
}

void screen_group_ended(const struct task_group *group)
{
    if (mode != SCREEN_OFF)
        panel_note_ended(group);
}

/* The frames are all free by now, so they stay as they were last seen. */
void screen_finish(bool passed)
{
    if (mode == SCREEN_OFF || quitting)
        return;
    panel_draw();
    picture_draw(&shown);
    if (mode == SCREEN_ON)
        panel_draw_fault_rate();
    const int column = vga_write(2, LAST_ROW, VGA_WHITE | (passed ? VGA_ON(VGA_GREEN) : VGA_ON(VGA_RED)),
                                 passed ? " result: ok " : " result: failed ");
    vga_write(column, LAST_ROW, VGA_GREY, mode == SCREEN_SLOW ? "  Any key turns the machine off." : "");
    vga_show();
    for (uint32_t waited = 0; mode == SCREEN_SLOW ? !keyboard_read() : waited < LAST_PICTURE_MS; waited += KEY_POLL_MS)
        timer_halt(KEY_POLL_MS);
}
