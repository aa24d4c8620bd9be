/* The screen's words and numbers: the title, the tasks, the totals, and a chart of the rate of faults. */
#include "kernel/run.h"
#include "kernel/screen/picture.h"

enum { LEFT = FRAMES_LEFT + FRAMES_COLUMNS + 3, RIGHT = VGA_COLUMNS - 1, NUMBER_COLUMNS = 9 };
enum { TASKS_TOP = FRAMES_TOP + 1, MOST_TASKS = 5, TOTALS_TOP = TASKS_TOP + 2 * MOST_TASKS + 1 };

struct task_row {
    uint32_t id, status, signal;
    char name[16];
    uint64_t faults, in, out;
};

static struct task_row ended[MOST_TASKS]; /* the first named tasks to end */
static unsigned ended_count;

/* Writes up to the column `end`: at most eight characters, with commas, or in thousands or millions. */
static void write_number(int end, int row, unsigned style, uint64_t number)
{
    const char *unit = number >= 1000000000 ? "M" : number >= 1000000 ? "k" : "";
    int column = end - (*unit != '\0');

    vga_write(column, row, style, unit);
    number /= *unit == 'M' ? 1000000 : *unit == 'k' ? 1000 : 1;
    for (unsigned digits = 0; number || !digits; digits++, number /= 10) {
        if (digits == 3)
            vga_write(--column, row, style, ",");
        vga_write(--column, row, style, (const char[]){(char)('0' + number % 10), '\0'});
    }
}

static void write_traffic(int row, unsigned style, uint64_t faults, uint64_t in, uint64_t out)
{
    write_number(RIGHT - 2 * NUMBER_COLUMNS, row, style, faults);
    write_number(RIGHT - NUMBER_COLUMNS, row, style, in);
    write_number(RIGHT, row, style, out);
}

static struct task_row row_of(const struct task_group *group, const struct mm_counters *counters)
{
    struct task_row task = {.id = group->id,
                            .status = group->status,
                            .signal = group->signal,
                            .faults = counters->count[MM_COUNT_pgfault],
                            .in = counters->count[MM_COUNT_pswpin],
                            .out = counters->count[MM_COUNT_pswpout]};
    struct text name = text_in(task.name, sizeof task.name);

    text_add_number(&name, group->id);
    text_add(&name, " ");
    text_add(&name, group->name);
    return task;
}

void panel_note_ended(const struct task_group *group)
{
    if (group->named && ended_count < MOST_TASKS)
        ended[ended_count++] = row_of(group, &group->earlier_counters);
}

static void draw_task(int row, const struct task_row *task, bool running)
{
    const bool failed = !running && (task->signal || task->status);
    char buffer[16];
    struct text state = text_in(buffer, sizeof buffer);

    text_add(&state, running ? "running" : task->signal ? "signal " : task->status ? "status " : "ok");
    if (failed)
        text_add_number(&state, task->signal ? task->signal : task->status);
    vga_write(LEFT, row, VGA_WHITE, task->name);
    vga_write(RIGHT - (int)state.length, row,
              running  ? VGA_LIGHT_CYAN
              : failed ? VGA_LIGHT_RED
                       : VGA_LIGHT_GREEN,
              buffer);
    write_traffic(row + 1, VGA_GREY, task->faults, task->in, task->out);
}

/* Tasks that run come before those that have ended, and all are then shown in the order of their ids. */
static void draw_tasks(void)
{
    struct task_row tasks[MOST_TASKS];
    struct mm_counters counters;
    unsigned count = 0;

    LIST_EACH (group, &groups, struct task_group, in_groups) {
        if (count == MOST_TASKS)
            break;
        group_counters(group, &counters);
        tasks[count++] = row_of(group, &counters);
    }
    const unsigned running = count;
    for (unsigned index = 0; index < ended_count && count < MOST_TASKS; index++)
        tasks[count++] = ended[index];
    vga_write(LEFT, FRAMES_TOP, VGA_DARK_GREY, "   faults  swap in      out");
    for (unsigned index = 0; index < count; index++) {
        int row = TASKS_TOP;
        for (unsigned other = 0; other < count; other++)
            row += tasks[other].id < tasks[index].id ? 2 : 0;
        draw_task(row, &tasks[index], index < running);
    }
}

static void draw_totals(void)
{
    struct mm_counters total;

    mm_total_counters(&total);
    vga_write(LEFT, TOTALS_TOP - 1, VGA_DARK_GREY, "all tasks ");
    vga_fill(LEFT + 10, TOTALS_TOP - 1, RIGHT - LEFT - 10, VGA_DARK_GREY, VGA_LINE);
    write_traffic(TOTALS_TOP, VGA_WHITE, total.count[MM_COUNT_pgfault], total.count[MM_COUNT_pswpin],
                  total.count[MM_COUNT_pswpout]);
    vga_write(LEFT, TOTALS_TOP + 2, VGA_GREY, "evictions");
    write_number(RIGHT, TOTALS_TOP + 2, VGA_WHITE, total.count[MM_COUNT_pgsteal]);
    vga_write(LEFT, TOTALS_TOP + 3, VGA_GREY, "  of clean pages");
    write_number(RIGHT, TOTALS_TOP + 3, VGA_WHITE, total.count[MM_COUNT_pgsteal_clean]);
}

static void draw_title(void)
{
    char buffer[VGA_COLUMNS];
    struct text title = text_in(buffer, sizeof buffer);

    options_spell(&options, OPTION_policy, &title);
    text_add(&title, " in ");
    text_add_number(&title, options.frames);
    text_add(&title, options.frames == 1 ? " frame" : " frames");
    vga_fill(0, 0, VGA_COLUMNS, VGA_ON(VGA_GREY), " ");
    vga_write(2, 0, VGA_BLUE | VGA_ON(VGA_GREY), "Secondhand");
    vga_write(15, 0, VGA_BLACK | VGA_ON(VGA_GREY), buffer);
}

void panel_draw(void)
{
    vga_clear();
    draw_title();
    draw_tasks();
    draw_totals();
}

/* One bar for each call, the newest on the right, scaled to the highest. */
void panel_draw_fault_rate(void)
{
    enum { BARS = VGA_COLUMNS - 4, ROWS = 3 };
    static uint32_t rates[BARS], newest;
    static uint64_t faults_before, time_before;
    const uint64_t now = cycles_to_ns(cpu_cycles()) / NS_PER_US;
    struct mm_counters total;
    uint32_t highest = 1;

    mm_total_counters(&total);
    newest = (newest + 1) % BARS;
    rates[newest] = (uint32_t)((total.count[MM_COUNT_pgfault] - faults_before) * 1000000 / (now - time_before + 1));
    faults_before = total.count[MM_COUNT_pgfault];
    time_before = now;
    for (int bar = 0; bar < BARS; bar++)
        highest = rates[bar] > highest ? rates[bar] : highest;
    for (uint32_t bar = 0; bar < BARS; bar++) {
        int halves = (int)((rates[(newest + 1 + bar) % BARS] * 2ULL * ROWS + highest - 1) / highest);
        for (int row = CAPTION_ROW + ROWS - 1; halves > 0; row--, halves -= 2)
            vga_write(2 + (int)bar, row, VGA_CYAN, halves > 1 ? VGA_FULL : VGA_LOWER_HALF);
    }
    vga_write(LEFT - 10, LAST_ROW, VGA_DARK_GREY, "faults a second; the peak is");
    write_number(RIGHT - 1, LAST_ROW, VGA_GREY, highest);
}
