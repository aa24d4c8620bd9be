#include "tools/steps/steps.h"

#include <inttypes.h>
#include <string.h>

#include "tools/steps/why.h"

struct steps {
    const struct options *options;
    const struct mm_policy_class *policy;
    const struct trace *trace;
    const struct start *start;
    struct view *views;
    size_t view_count;

    uint32_t position;        /* in the trace, which holds frees too */
    struct step before, next; /* `next` gathers choices until its own record comes */
    struct history {
        uint64_t loaded, used;
    } history[MAX_STEP_FRAMES]; /* of the pages in `before` */
    bool garbled;
};

static int frame_of(const struct steps *steps, const struct step *step, uint32_t page)
{
    for (uint32_t index = 0; index < steps->options->frames; index++)
        if (step->frames[index].used && step->frames[index].page == page)
            return (int)index;
    return -1;
}

static void add_page(struct page_list *list, uint32_t page)
{
    if (list->count < MAX_STEP_FRAMES)
        list->page[list->count++] = page;
}

static bool parse_pages(const struct steps *steps, const char *numbers, struct page_list *list)
{
    for (char *rest; *numbers; numbers = rest) {
        const unsigned long page = strtoul(numbers, &rest, 10);
        if (rest == numbers || page >= trace_page_count(steps->trace->pages))
            return false;
        add_page(list, (uint32_t)page);
    }
    return true;
}

struct steps *steps_begin(const struct options *options, const struct trace *trace, const struct start *start,
                          struct view *views, size_t view_count)
{
    struct steps *steps = allocate(1, sizeof *steps);

    *steps = (struct steps){options,    mm_policies[options->policy], trace, start, views,
                            view_count, .position = start->entries};
    for (struct view *view = views; view < views + view_count; view++) {
        view->options = options;
        view->kind->begin(view);
    }
    return steps;
}

void steps_add_choice(void *context, const struct witness_report *report)
{
    struct steps *steps = context;
    struct step *step = &steps->next;
    struct choice choice = {.loaded = steps->before.number + 1, .used = steps->before.number + 1};

    if (!frame_parse(&choice.victim, report->victim, steps->trace->pages) || !choice.victim.used ||
        !parse_pages(steps, report->cleared, &choice.cleared) ||
        !parse_pages(steps, report->written, &choice.written) || !parse_pages(steps, report->peers, &choice.peers)) {
        steps->garbled = true;
        return;
    }
    const int frame = frame_of(steps, &steps->before, choice.victim.page);
    if (frame >= 0) {
        choice.loaded = steps->history[frame].loaded;
        choice.used = steps->history[frame].used;
    }
    const char *pattern = *report->why ? report->why : why_by_default(steps->policy, &choice);
    *LIST_ADD(step->reasons) = why_fill(pattern, &choice, steps->trace->pages);
    step->sweeps |= steps->policy->hand || choice.cleared.count || (*report->why && strstr(pattern, "{sweep}"));
    for (uint32_t index = 0; index < choice.cleared.count; index++)
        add_page(&step->cleared, choice.cleared.page[index]);
}

/* A freed page has no column, and is not the next step's victim. False at the end of the trace. */
static bool take_reference(struct steps *steps, struct step *step)
{
    while (steps->position < steps->trace->count) {
        const reference_t entry = steps->trace->refs[steps->position++];
        const int frame = frame_of(steps, &steps->before, reference_page(entry));
        step->page = reference_page(entry);
        step->write = entry & 1;
        if (!(entry & REFERENCE_FREE))
            return true;
        if (frame >= 0)
            steps->before.frames[frame].used = false;
    }
    return false;
}

static void compare_with_last(struct steps *steps, struct step *step)
{
    const struct step *before = &steps->before;
    const uint32_t tick_refs = steps->options->tick_refs;

    step->fault = step->so_far.faults > before->so_far.faults;
    step->written = step->so_far.writes - before->so_far.writes;
    step->tick = steps->policy->needs & MM_NEEDS_TICKS && tick_refs && step->number % tick_refs == 0;
    for (uint32_t index = 0; index < steps->options->frames; index++) {
        const struct frame *old = &before->frames[index], *now = &step->frames[index];
        if (old->used && frame_of(steps, step, old->page) < 0)
            add_page(&step->victims, old->page);
        if (!old->used || old->page != now->page)
            steps->history[index] = (struct history){step->number, step->number};
        if (now->page == step->page)
            steps->history[index].used = step->number;
    }
}

static void forget_reasons(struct step *step)
{
    LIST_EACH (reason, step->reasons)
        free(*reason);
    free(step->reasons.item);
    step->reasons.item = NULL;
    step->reasons.count = 0;
}

void steps_add(struct steps *steps, uint64_t number, struct replay_counts so_far, const char *frames)
{
    struct step *step = &steps->next;

    step->number = number;
    step->so_far = so_far;
    steps->garbled |=
        !frames_parse(step->frames, steps->options->frames, steps->start->frame_of_seat, frames, steps->trace->pages) ||
        (number ? number != steps->before.number + 1 || !take_reference(steps, step) : steps->before.number != 0);
    if (steps->garbled)
        return;
    if (number)
        compare_with_last(steps, step);
    for (struct view *view = steps->views; view < steps->views + steps->view_count; view++)
        view->kind->step(view, step);
    forget_reasons(step);
    steps->before = *step;
    *step = (struct step){0};
}

void steps_end(struct steps *steps, const struct replay_result *result)
{
    if (steps->garbled || steps->before.number != result->refs)
        give_up("cannot read the description of the frames after step %" PRIu64 " of %" PRIu64 " references",
                steps->before.number, result->refs);
    for (struct view *view = steps->views; view < steps->views + steps->view_count; view++)
        view->kind->end(view, result);
    forget_reasons(&steps->next);
    free(steps);
}
