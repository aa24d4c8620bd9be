/*
 * The textbook's table of frames after each reference.
 *
 * Each reference becomes a column of text. Columns gather until the next would not fit the width,
 * and are then printed as one block, so a trace of any length takes the memory of one block.
 */
#include "tools/sim/steps.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/terminal.h"

enum {
    PIPE_COLUMNS = 120,
    WIDEST = 400,
    HEADING_WIDTH = 8,
    NARROWEST_COLUMN = 3,
    MOST_COLUMNS = WIDEST / NARROWEST_COLUMN
};
enum { CELL_BYTES = TRACE_LABEL_BYTES + MM_NOTE_BYTES + 16 };

/* The frames' rows lie between ROW_PAGE and ROW_FAULT on paper, but come last here. */
enum row { ROW_STEP, ROW_PAGE, ROW_FAULT, ROW_VICTIM, ROW_WRITE, ROW_FRAMES };

struct frame {
    bool used, accessed, dirty, at_hand;
    uint32_t page;
    char note[MM_NOTE_BYTES];
};

struct step {
    uint64_t number;
    reference_t reference;
    struct replay_counts so_far;
    struct frame frames[MAX_STEP_FRAMES];
};

struct column {
    int width;
    char cell[ROW_FRAMES + MAX_STEP_FRAMES][CELL_BYTES];
};

struct steps {
    FILE *out;
    const struct mm_policy_class *policy;
    const struct trace_pages *pages;
    uint32_t frames, tick_refs;
    bool json, saw_hand, saw_dirty;
    struct step before, now;
    int width, used_width;
    size_t count;
    struct column columns[MOST_COLUMNS + 1];
};

/* ---- One step ---- */

/* Reads `-` or PAGE:BITS:NOTE, and returns what follows it, or NULL. */
static const char *parse_frame(const struct steps *steps, const char *word, struct frame *frame)
{
    char *at;

    *frame = (struct frame){0};
    if (*word == '-')
        return word + 1;
    const unsigned long page = strtoul(word, &at, 10);
    if (at == word || *at != ':' || page >= trace_page_count(steps->pages))
        return NULL;
    frame->used = true;
    frame->page = (uint32_t)page;
    for (at++; *at && strchr("ADH", *at); at++) {
        frame->accessed |= *at == 'A';
        frame->dirty |= *at == 'D';
        frame->at_hand |= *at == 'H';
    }
    const size_t length = *at == ':' ? strcspn(at + 1, " ") : MM_NOTE_BYTES;
    if (length >= MM_NOTE_BYTES)
        return NULL;
    memcpy(frame->note, at + 1, length);
    return at + 1 + length;
}

static bool holds(const struct step *step, uint32_t frames, uint32_t page)
{
    for (uint32_t seat = 0; seat < frames; seat++)
        if (step->frames[seat].used && step->frames[seat].page == page)
            return true;
    return false;
}

static bool was_evicted(const struct steps *steps, uint32_t seat)
{
    const struct frame *old = &steps->before.frames[seat];

    return old->used && !holds(&steps->now, steps->frames, old->page);
}

static bool faulted(const struct steps *steps)
{
    return steps->now.so_far.faults > steps->before.so_far.faults;
}

static uint64_t new_writes(const struct steps *steps)
{
    return steps->now.so_far.writes - steps->before.so_far.writes;
}

static bool shows_ticks(const struct steps *steps)
{
    return steps->policy->needs & MM_NEEDS_TICKS && steps->tick_refs;
}

/* A policy that is told of every reference takes no notice of the accessed bit. */
static bool shows_accessed(const struct steps *steps)
{
    return !(steps->policy->needs & MM_NEEDS_REFERENCES);
}

/* ---- JSON ---- */

static json_t *json_label(const struct steps *steps, uint32_t page)
{
    char label[TRACE_LABEL_BYTES];

    trace_page_label(steps->pages, page, label);
    return json_string(label);
}

static void print_json_step(const struct steps *steps)
{
    const struct step *now = &steps->now;
    json_t *frames = json_array(), *victims = json_array();

    for (uint32_t seat = 0; seat < steps->frames; seat++) {
        const struct frame *frame = &now->frames[seat];
        json_array_append_new(frames, !frame->used
                                          ? json_null()
                                          : json_pack("{so sb sb sb ss}", "page", json_label(steps, frame->page),
                                                      "accessed", frame->accessed, "dirty", frame->dirty, "hand",
                                                      frame->at_hand, "note", frame->note));
        if (was_evicted(steps, seat))
            json_array_append_new(victims, json_label(steps, steps->before.frames[seat].page));
    }
    json_t *step =
        json_pack("{sI so sb sb so sI so}", "ref", (json_int_t)now->number, "page",
                  json_label(steps, now->reference >> 1), "write", (int)(now->reference & 1), "fault", faulted(steps),
                  "victims", victims, "written", (json_int_t)new_writes(steps), "frames", frames);
    if (!step)
        give_up("out of memory");
    fputs(now->number > 1 ? ",\n" : "\n", steps->out);
    json_dumpf(step, steps->out, 0);
    json_decref(step);
}

/* ---- Text ---- */

static void add_label(const struct steps *steps, uint32_t page, struct text *text)
{
    char label[TRACE_LABEL_BYTES];

    trace_page_label(steps->pages, page, label);
    text_add(text, label);
}

/* As in >7*(AD,3). Each cell of a column starts with one character for the hand, so that the pages line up. */
static void write_frame(struct steps *steps, const struct frame *frame, struct text *cell)
{
    const bool accessed = frame->accessed && shows_accessed(steps), bits = accessed || frame->dirty;

    if (!frame->used) {
        text_add(cell, "-");
        return;
    }
    cell->bytes[0] = frame->at_hand ? '>' : ' ';
    add_label(steps, frame->page, cell);
    text_add(cell, faulted(steps) && frame->page == steps->now.reference >> 1 ? "*" : "");
    if (bits || *frame->note) {
        text_add(cell, accessed ? "(A" : "(");
        text_add(cell, frame->dirty ? "D" : "");
        text_add(cell, bits && *frame->note ? "," : "");
        text_add(cell, frame->note);
        text_add(cell, ")");
    }
    steps->saw_hand |= frame->at_hand;
    steps->saw_dirty |= frame->dirty;
}

static void write_column(struct steps *steps, struct column *column)
{
    const struct step *now = &steps->now;
    struct text cell[ROW_FRAMES + MAX_STEP_FRAMES];

    for (size_t row = 0; row < ROW_FRAMES + MAX_STEP_FRAMES; row++) {
        cell[row] = text_in(column->cell[row], CELL_BYTES);
        text_add(&cell[row], " ");
    }
    text_add_number(&cell[ROW_STEP], now->number);
    text_add(&cell[ROW_STEP], shows_ticks(steps) && now->number % steps->tick_refs == 0 ? "t" : "");
    add_label(steps, now->reference >> 1, &cell[ROW_PAGE]);
    text_add(&cell[ROW_PAGE], now->reference & 1 ? "w" : "");
    text_add(&cell[ROW_FAULT], faulted(steps) ? "F" : ".");
    text_add(&cell[ROW_WRITE], new_writes(steps) ? "W" : ".");
    for (uint32_t seat = 0; seat < steps->frames; seat++) {
        write_frame(steps, &now->frames[seat], &cell[ROW_FRAMES + seat]);
        if (was_evicted(steps, seat)) {
            text_add(&cell[ROW_VICTIM], cell[ROW_VICTIM].length > 1 ? "," : "");
            add_label(steps, steps->before.frames[seat].page, &cell[ROW_VICTIM]);
        }
    }
    text_add(&cell[ROW_VICTIM], cell[ROW_VICTIM].length > 1 ? "" : ".");
    column->width = 0;
    for (size_t row = 0; row < ROW_FRAMES + MAX_STEP_FRAMES; row++)
        column->width = (int)cell[row].length > column->width ? (int)cell[row].length : column->width;
}

static enum style style_of(size_t row, const char *cell)
{
    if (row >= ROW_FRAMES)
        return strchr(cell, '*') ? STYLE_RED : STYLE_PLAIN;
    return row == ROW_PAGE ? STYLE_BOLD : row == ROW_FAULT && cell[1] == 'F' ? STYLE_RED : STYLE_PLAIN;
}

static void print_row(const struct steps *steps, size_t row, const char *heading)
{
    int padding = HEADING_WIDTH - (int)strlen(heading);

    fputs(heading, steps->out);
    for (size_t i = 0; i < steps->count; i++) {
        const char *cell = steps->columns[i].cell[row];
        const enum style style = style_of(row, cell);
        fprintf(steps->out, "%*s%s%s%s", padding + 1, "", style ? terminal_style(steps->out, style) : "", cell,
                style ? terminal_style(steps->out, STYLE_PLAIN) : "");
        padding = steps->columns[i].width - (int)strlen(cell);
    }
    fputc('\n', steps->out);
}

static void print_block(struct steps *steps)
{
    print_row(steps, ROW_STEP, "step");
    print_row(steps, ROW_PAGE, "page");
    for (uint32_t seat = 0; seat < steps->frames; seat++) {
        char heading[sizeof "frame 4294967295"];
        snprintf(heading, sizeof heading, "frame %u", seat);
        print_row(steps, ROW_FRAMES + seat, heading);
    }
    print_row(steps, ROW_FAULT, "fault");
    print_row(steps, ROW_VICTIM, "victim");
    if (steps->saw_dirty)
        print_row(steps, ROW_WRITE, "write");
    fputc('\n', steps->out);
    steps->count = 0;
    steps->used_width = HEADING_WIDTH;
}

static void add_column(struct steps *steps)
{
    struct column *column = &steps->columns[steps->count];

    write_column(steps, column);
    if (steps->count && steps->used_width + 1 + column->width > steps->width) {
        print_block(steps);
        steps->columns[0] = *column;
    }
    steps->used_width += 1 + column->width;
    steps->count++;
}

static void print_key(const struct steps *steps, const char *key, const char *meaning)
{
    int used = fprintf(steps->out, "%-*s", HEADING_WIDTH + 1, key);

    while (*meaning) {
        const int length = (int)strcspn(meaning, " ");
        if (used > HEADING_WIDTH + 1 && used + 1 + length > steps->width)
            used = fprintf(steps->out, "\n%*s", HEADING_WIDTH + 1, "") - 1;
        used += fprintf(steps->out, " %.*s", length, meaning);
        meaning += length + (meaning[length] == ' ');
    }
    fputc('\n', steps->out);
}

static void print_legend(const struct steps *steps)
{
    print_key(steps, "*", "loaded by this fault");
    if (steps->saw_hand)
        print_key(steps, ">", "the hand");
    if (shows_accessed(steps))
        print_key(steps, "(A)", "accessed");
    if (steps->saw_dirty) {
        print_key(steps, "(D)", "dirty");
        print_key(steps, "W", "the victim was dirty, and was written out");
    }
    if (shows_ticks(steps))
        print_key(steps, "t", "a tick followed this reference, and the column shows its effect");
    if (steps->policy->legend)
        print_key(steps, "(...)", steps->policy->legend);
}

/* ---- The table ---- */

struct steps *steps_begin(FILE *out, const struct options *options, const struct trace_pages *pages, bool json)
{
    struct steps *steps = calloc(1, sizeof *steps);
    const unsigned columns = terminal_columns(out);

    if (!steps)
        return NULL;
    steps->out = out;
    steps->policy = mm_policies[options->policy];
    steps->pages = pages;
    steps->frames = options->frames;
    steps->tick_refs = options->tick_refs;
    steps->json = json;
    steps->width = !columns ? PIPE_COLUMNS : columns < WIDEST ? (int)columns : WIDEST;
    steps->used_width = HEADING_WIDTH;
    if (json)
        fputs("{\"steps\": [", out);
    return steps;
}

bool steps_add(struct steps *steps, reference_t reference, struct replay_counts so_far, const char *frames)
{
    steps->before = steps->now;
    steps->now.number++;
    steps->now.reference = reference;
    steps->now.so_far = so_far;
    for (uint32_t seat = 0; seat < steps->frames; seat++) {
        frames = parse_frame(steps, frames, &steps->now.frames[seat]);
        if (!frames || *frames++ != (seat + 1 < steps->frames ? ' ' : '\0'))
            return false;
    }
    if (steps->json)
        print_json_step(steps);
    else
        add_column(steps);
    return true;
}

void steps_forget(struct steps *steps, reference_t entry)
{
    for (uint32_t seat = 0; seat < steps->frames; seat++)
        if (steps->now.frames[seat].page == reference_page(entry))
            steps->now.frames[seat].used = false;
}

void steps_end(struct steps *steps)
{
    if (steps->json) {
        fputs("\n]", steps->out);
    } else if (steps->count) {
        print_block(steps);
        print_legend(steps);
    }
    free(steps);
}
