#include "tools/steps/start.h"

#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/sim/simulation.h"

#define BLANKS " \t\r\n"

/* ---- Reading ---- */

/* Reads what stands between the brackets: bits, a note, or both with a comma between them. */
static bool parse_state(struct frame *frame, const char *state)
{
    const size_t bits = strspn(state, "ADad");

    if (bits && (state[bits] == ',' || !state[bits])) {
        for (; *state && *state != ','; state++)
            *(*state == 'A' || *state == 'a' ? &frame->accessed : &frame->dirty) = true;
        state += *state == ',';
    }
    return snprintf(frame->note, sizeof frame->note, "%s", state) < (int)sizeof frame->note;
}

/* Reads >PAGE*(STATE), of which only the page is needed, or `-`. */
static void parse_word(struct frame *frame, const char *word, struct trace *trace)
{
    char *copy = format_string("%s", word), *name = copy + (*copy == '>'), *bracket = strrchr(name, '(');
    size_t length = strlen(name);
    bool sound = !bracket || name[length - 1] == ')';

    frame->at_hand = name != copy;
    frame->used = strcmp(name, "-") != 0;
    if (bracket && sound) {
        name[length - 1] = '\0';
        length = (size_t)(bracket - name);
        sound = parse_state(frame, bracket + 1);
    }
    length -= length && name[length - 1] == '*';
    if (frame->used && sound && length)
        frame->page = trace_page_named(trace, name, length);
    if (!sound || !length || frame->page == UINT32_MAX)
        fail("--start cannot have '%.64s'; a frame is a page as the trace names it, with its bits and the hand "
             "as in >7(AD), or - when it is empty",
             word);
    if (!frame->used && frame->at_hand)
        fail("--start has the hand at an empty frame; it must be at a page");
    free(copy);
}

static void refuse_repeats(const struct start *start, const struct frame *frame, const struct trace *trace)
{
    char label[TRACE_LABEL_BYTES];

    for (const struct frame *other = start->frames; other < frame; other++) {
        if (other->at_hand && frame->at_hand)
            fail("--start has two hands; put > before one page only");
        if (other->used && frame->used && other->page == frame->page) {
            trace_page_label(trace->pages, frame->page, label);
            fail("--start has page %s twice; a page can be in one frame only", label);
        }
    }
}

void start_parse(struct start *start, const char *words, struct trace *trace)
{
    *start = (struct start){0};
    for (uint32_t seat = 0; seat < MAX_STEP_FRAMES; seat++)
        start->frame_of_seat[seat] = (uint8_t)seat;
    if (!words)
        return;

    char *copy = format_string("%s", words), *rest;
    for (const char *word = strtok_r(copy, BLANKS, &rest); word; word = strtok_r(NULL, BLANKS, &rest)) {
        if (start->given == MAX_STEP_FRAMES)
            fail("--start has too many pages; the limit is %d frames", MAX_STEP_FRAMES);
        struct frame *frame = &start->frames[start->given++];
        parse_word(frame, word, trace);
        refuse_repeats(start, frame, trace);
    }
    free(copy);
    if (!start->given)
        fail("--start is empty; give a word for each frame, as in '7(A) >0(AD) 1'");
}

/* ---- The order of loading ---- */

/* Notes that number the pages from 1, as those of fifo and lru do, give the order. */
static void order_by_notes(struct start *start, uint32_t frames)
{
    uint8_t order[MAX_STEP_FRAMES];
    uint32_t seats = 0;

    for (uint32_t found = UINT32_MAX; found != seats;) {
        char place[MM_NOTE_BYTES];
        found = seats;
        snprintf(place, sizeof place, "%u", seats + 1);
        for (uint32_t frame = 0; frame < frames && found == seats; frame++)
            if (strcmp(start->frames[frame].note, place) == 0)
                order[seats++] = (uint8_t)frame;
    }
    for (uint32_t frame = 0; frame < frames; frame++)
        if (!start->frames[frame].used)
            order[seats++] = (uint8_t)frame;
    if (seats == frames)
        memcpy(start->frame_of_seat, order, frames);
}

static void choose_order(struct start *start, uint32_t frames)
{
    for (uint32_t hand = 0; hand < frames; hand++) {
        if (start->frames[hand].at_hand) {
            for (uint32_t seat = 0; seat < frames; seat++)
                start->frame_of_seat[seat] = (uint8_t)((hand + seat) % frames);
            return;
        }
    }
    order_by_notes(start, frames);
}

/* Seats that were never used fill last, so the last frames need no stand-in if they are empty. */
static uint32_t seats_to_fill(const struct start *start, uint32_t frames)
{
    uint32_t seats = frames;

    while (seats && start->frame_of_seat[seats - 1] == seats - 1 && !start->frames[seats - 1].used)
        seats--;
    return seats;
}

/* ---- The entries ---- */

static uint32_t first_use(const struct trace *trace, uint32_t page)
{
    for (uint32_t position = 0, step = 0; position < trace->count; position++) {
        if (reference_page(trace->refs[position]) == page)
            return trace->refs[position] & REFERENCE_FREE ? MM_NEVER : step;
        step += !(trace->refs[position] & REFERENCE_FREE);
    }
    return MM_NEVER;
}

static uint32_t *with_front(uint32_t *array, uint32_t count, const uint32_t *front, uint32_t front_count)
{
    array = reallocate(array, (size_t)count + front_count, sizeof *array);
    memmove(array + front_count, array, count * sizeof *array);
    return memcpy(array, front, front_count * sizeof *array);
}

/* A stand-in holds the seat of each empty frame while the later ones fill, and is then freed. */
void start_add_entries(struct start *start, uint32_t frames, struct trace *trace)
{
    reference_t entries[2 * MAX_STEP_FRAMES], last_entry[MAX_STEP_FRAMES] = {0};
    uint32_t next_use[2 * MAX_STEP_FRAMES] = {0};
    bool has_last_entry[MAX_STEP_FRAMES] = {0};

    if (!start->given)
        return;
    if (start->given > frames)
        fail("--start has too many pages: it names %u frames, and --frames is %u", start->given, frames);
    if (frames > MAX_STEP_FRAMES)
        fail("--start allows at most %d frames, and --frames is %u", MAX_STEP_FRAMES, frames);
    choose_order(start, frames);
    for (const uint32_t seats = seats_to_fill(start, frames); start->entries < seats; start->entries++) {
        const uint32_t index = start->frame_of_seat[start->entries];
        const struct frame *frame = &start->frames[index];
        const uint32_t page = frame->used ? frame->page : trace->page_count++;
        entries[start->entries] = page << 1 | frame->dirty;
        next_use[start->entries] = trace->next_use ? first_use(trace, page) : MM_NEVER;
        last_entry[index] = page << 1 | (frame->used ? 0 : REFERENCE_FREE);
        has_last_entry[index] = !frame->used || frame->accessed;
    }
    for (uint32_t index = 0; index < frames; index++)
        if (has_last_entry[index])
            entries[start->entries++] = last_entry[index];
    trace->refs = with_front(trace->refs, trace->count, entries, start->entries);
    if (trace->next_use)
        trace->next_use = with_front(trace->next_use, trace->count, next_use, start->entries);
    trace->count += start->entries;
}

/* ---- Checking ---- */

static bool honours(const struct frame *wanted, const struct frame *got, bool has_hand)
{
    return got->used == wanted->used && got->page == wanted->page && got->accessed == wanted->accessed &&
           got->dirty == wanted->dirty && (!has_hand || !wanted->at_hand || got->at_hand) &&
           (!*wanted->note || strcmp(got->note, wanted->note) == 0);
}

static _Noreturn void refuse_frame(const char *policy, const struct frame *wanted, const struct frame *got,
                                   const struct trace *trace)
{
    char buffer[2][CELL_BYTES];
    struct text asked = text_in(buffer[0], CELL_BYTES), possible = text_in(buffer[1], CELL_BYTES);

    frame_spell(wanted, false, trace->pages, &asked);
    frame_spell(got, false, trace->pages, &possible);
    if (*wanted->note && strcmp(got->note, wanted->note) != 0)
        fail("%s cannot honour %s in --start: only the bits A and D can be set, and loading the page gives %s", policy,
             asked.bytes, possible.bytes);
    fail("%s cannot honour %s%s in --start: loading the pages leaves %s%s in that frame", policy,
         wanted->at_hand ? ">" : "", asked.bytes, got->at_hand ? ">" : "", possible.bytes);
}

void start_check(const struct start *start, const struct options *options, const struct trace *trace)
{
    const struct mm_policy_class *policy = mm_policies[options->policy];
    char buffer[REPLAY_FRAMES_BYTES];
    struct text words = text_in(buffer, sizeof buffer);
    struct frame got[MAX_STEP_FRAMES];
    struct simulation simulation;

    if (!start->entries)
        return;
    if (options->pool != OPTION_AUTO && options->pool)
        fail("--start needs every frame for itself, so it cannot go with a --pool");
    if (policy->needs & MM_NEEDS_REUSE_BIT && options->load_accessed &&
        start->frames[start->frame_of_seat[seats_to_fill(start, options->frames) - 1]].accessed)
        fail("%s cannot honour --start with A set on the page loaded last, the one before the hand, since it ignores "
             "the A of the latest fault; leave that bit clear, or give --load-accessed off",
             policy->name);
    simulation_start(&simulation, options, trace->page_count);
    simulation_set_up(&simulation, trace->refs, trace->next_use, start->entries);
    replay_describe_frames(simulation.space, options->frames, &words);
    simulation_finish(&simulation);
    if (!frames_parse(got, options->frames, start->frame_of_seat, buffer, trace->pages))
        give_up("cannot read the policy's description of its frames: %s", buffer);
    for (uint32_t frame = 0; frame < options->frames; frame++)
        if (!honours(&start->frames[frame], &got[frame], policy->hand != NULL))
            refuse_frame(policy->name, &start->frames[frame], &got[frame], trace);
}
