/*
 * The textbook's table of frames after each reference, with the reason for each eviction under it.
 *
 * Each reference becomes a column of text. Columns gather until the next would not fit the width,
 * and are then printed as one block, so a trace of any length takes the memory of one block.
 */
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "tools/cli/terminal.h"
#include "tools/cli/wrap.h"
#include "tools/steps/view.h"

enum { PIPE_COLUMNS = 120, WIDEST = 400, HEADING_WIDTH = 8, NARROWEST_COLUMN = 3 };
enum { MOST_COLUMNS = WIDEST / NARROWEST_COLUMN };

#define BLANK "____"

/* The frames' rows lie between ROW_PAGE and ROW_FAULT on paper, but come last here. */
enum row { ROW_STEP, ROW_PAGE, ROW_FAULT, ROW_VICTIM, ROW_WRITE, ROW_FRAMES, ROWS = ROW_FRAMES + MAX_STEP_FRAMES };

struct column {
    int width;
    char cell[ROWS][CELL_BYTES];
    enum style style[ROWS];
};

struct reason {
    uint64_t step;
    char *sentence;
};

struct table {
    const struct view *view;
    bool saw_hand, saw_dirty;
    int width, used_width;
    LIST(struct reason) reasons;
    size_t count;
    struct column columns[MOST_COLUMNS + 1];
};

static int width_of(const char *cell)
{
    return text_columns(cell, strlen(cell));
}

/* ---- One column. Each cell starts with one character for the hand, so that the pages line up. ---- */

static void write_answers(struct table *table, const struct step *step, struct column *column, struct text *cell)
{
    text_add(&cell[ROW_FAULT], step->fault ? " F" : " .");
    text_add(&cell[ROW_WRITE], step->written ? " W" : " .");
    text_add(&cell[ROW_VICTIM], step->victims.count ? " " : " .");
    view_spell_pages(table->view, &step->victims, ",", &cell[ROW_VICTIM]);
    column->style[ROW_FAULT] = step->fault ? STYLE_RED : STYLE_PLAIN;
    for (uint32_t index = 0; index < table->view->options->frames; index++) {
        const struct frame *frame = &step->frames[index];
        view_spell_frame(table->view, step, index, " ", &cell[ROW_FRAMES + index]);
        if (step->fault && frame->used && frame->page == step->page)
            column->style[ROW_FRAMES + index] = STYLE_RED;
        table->saw_hand |= frame->at_hand;
        table->saw_dirty |= frame->dirty;
    }
}

static void write_column(struct table *table, const struct step *step, struct column *column)
{
    const size_t rows = ROW_FRAMES + table->view->options->frames;
    struct text cell[ROWS];

    for (size_t row = 0; row < ROWS; row++) {
        cell[row] = text_in(column->cell[row], CELL_BYTES);
        column->style[row] = row == ROW_PAGE ? STYLE_BOLD : STYLE_PLAIN;
    }
    text_add(&cell[ROW_STEP], step->number ? " " : " start");
    text_add(&cell[ROW_PAGE], step->number ? " " : " .");
    if (step->number) {
        text_add_number(&cell[ROW_STEP], step->number);
        text_add(&cell[ROW_STEP], step->tick ? "t" : "");
        page_spell(step->page, table->view->trace->pages, &cell[ROW_PAGE]);
        text_add(&cell[ROW_PAGE], step->write ? "w" : "");
    }
    table->saw_dirty |= table->view->blank && step->write;
    if (table->view->blank && step->number)
        for (size_t row = ROW_FAULT; row < rows; row++)
            text_add(&cell[row], " " BLANK);
    else
        write_answers(table, step, column, cell);
    column->width = 0;
    for (size_t row = 0; row < rows; row++)
        column->width = MAX(column->width, width_of(column->cell[row]));
}

/* ---- One block ---- */

static void print_row(const struct table *table, size_t row, const char *heading)
{
    FILE *out = table->view->out;
    int padding = HEADING_WIDTH - (int)strlen(heading);

    fputs(heading, out);
    for (const struct column *column = table->columns; column < table->columns + table->count; column++) {
        const enum style style = column->style[row];
        fprintf(out, "%*s%s%s%s", padding + 1, "", style ? terminal_style(out, style) : "", column->cell[row],
                style ? terminal_style(out, STYLE_PLAIN) : "");
        padding = column->width - width_of(column->cell[row]);
    }
    fputc('\n', out);
}

static void print_reasons(struct table *table)
{
    FILE *out = table->view->out;

    LIST_EACH (reason, table->reasons) {
        put_wrapped(out, reason->sentence, fprintf(out, "step %" PRIu64 ": ", reason->step), table->width);
        free(reason->sentence);
    }
    fputs(table->reasons.count ? "\n" : "", out);
    table->reasons.count = 0;
}

static void print_block(struct table *table)
{
    print_row(table, ROW_STEP, "step");
    print_row(table, ROW_PAGE, "page");
    for (uint32_t index = 0; index < table->view->options->frames; index++) {
        char heading[sizeof "frame 4294967295"];
        snprintf(heading, sizeof heading, "frame %u", index);
        print_row(table, ROW_FRAMES + index, heading);
    }
    print_row(table, ROW_FAULT, "fault");
    print_row(table, ROW_VICTIM, "victim");
    if (table->saw_dirty)
        print_row(table, ROW_WRITE, "write");
    fputc('\n', table->view->out);
    print_reasons(table);
    table->count = 0;
    table->used_width = HEADING_WIDTH;
}

static void print_key(const struct table *table, const char *key, const char *meaning)
{
    FILE *out = table->view->out;

    put_wrapped(out, meaning, fprintf(out, "%-*s", HEADING_WIDTH + 2, key), table->width);
}

static const char *accessed_means(const struct view *view)
{
    if (!view->options->load_accessed)
        return "accessed; the reference that loads a page does not set it";
    return view_policy(view)->needs & MM_NEEDS_REUSE_BIT
               ? "accessed; each fault first clears it on the page loaded last"
               : "accessed";
}

static void print_legend(const struct table *table)
{
    const struct view *view = table->view;
    const struct mm_policy_class *policy = view_policy(view);

    if (!view->blank)
        print_key(table, "*", "loaded by this fault");
    if (table->saw_hand)
        print_key(table, ">", "the hand");
    if (view_shows_accessed(view))
        print_key(table, "(A)", accessed_means(view));
    if (table->saw_dirty) {
        print_key(table, "(D)", "dirty");
        print_key(table, "W", "the victim was dirty, and was written out");
    }
    if (policy->needs & MM_NEEDS_TICKS && view->options->tick_refs)
        print_key(table, "t", "a tick followed this reference, and the column shows its effect");
    if (policy->legend)
        print_key(table, "(...)", policy->legend);
}

/* ---- The view ---- */

static void begin(struct view *view)
{
    struct table *table = view->state = allocate(1, sizeof *table);
    const unsigned columns = terminal_columns(view->out);

    table->view = view;
    table->width = columns ? (int)MIN(columns, WIDEST) : PIPE_COLUMNS;
    table->used_width = HEADING_WIDTH;
    if (view->runs > 1)
        fprintf(view->out, "%s%s== %s ==%s\n\n", view->run ? "\n" : "", terminal_style(view->out, STYLE_BOLD),
                view_policy(view)->name, terminal_style(view->out, STYLE_PLAIN));
}

static void add_step(struct view *view, const struct step *step)
{
    struct table *table = view->state;
    struct column *column = &table->columns[table->count];

    write_column(table, step, column);
    if (table->count && table->used_width + 1 + column->width > table->width) {
        print_block(table);
        table->columns[0] = *column;
    }
    table->used_width += 1 + column->width;
    table->count++;
    for (size_t index = 0; !view->blank && index < step->reasons.count; index++)
        *LIST_ADD(table->reasons) = (struct reason){step->number, format_string("%s", step->reasons.item[index])};
}

static void end(struct view *view, const struct replay_result *result)
{
    struct table *table = view->state;

    if (table->count) {
        print_block(table);
        print_legend(table);
    }
    fputc('\n', view->out);
    if (view->blank)
        fprintf(view->out, "policy  %s\nframes  %u\nfaults  " BLANK "\nhits    " BLANK "\n%s", view_policy(view)->name,
                view->options->frames, table->saw_dirty ? "writes  " BLANK "\n" : "");
    else
        result_print(view->out, view->options, result);
    free(table->reasons.item);
    free(table);
}

const struct view_kind view_table = {begin, add_step, end};
