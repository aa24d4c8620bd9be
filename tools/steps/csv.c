/* The steps as CSV: a row for each reference under each policy. */
#include "tools/cli/csv.h"

#include <inttypes.h>

#include "tools/steps/view.h"

enum { ANSWERS_BESIDE_FRAMES = 7 };

static void begin(struct view *view)
{
    if (view->run)
        return;
    fputs("policy,step,page,write,fault,victims,written,faults,writes", view->out);
    for (uint32_t index = 0; index < view->options->frames; index++)
        fprintf(view->out, ",frame_%u", index);
    fputs(",cleared,why\n", view->out);
}

static void put_cell(const struct view *view, const char *text)
{
    fputc(',', view->out);
    if (*text)
        put_csv_text(view->out, text);
}

static void put_pages(const struct view *view, const struct page_list *list)
{
    char buffer[MAX_STEP_FRAMES * TRACE_LABEL_BYTES];
    struct text text = text_in(buffer, sizeof buffer);

    view_spell_pages(view, list, " ", &text);
    put_cell(view, buffer);
}

static void put_answers(const struct view *view, const struct step *step)
{
    char *why = view_join_reasons(step);

    fprintf(view->out, ",%d", step->fault);
    put_pages(view, &step->victims);
    fprintf(view->out, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64, step->written, step->so_far.faults, step->so_far.writes);
    for (uint32_t index = 0; index < view->options->frames; index++) {
        char buffer[CELL_BYTES];
        struct text text = text_in(buffer, sizeof buffer);
        if (step->frames[index].used)
            view_spell_frame(view, step, index, "", &text);
        put_cell(view, buffer);
    }
    put_pages(view, &step->cleared);
    put_cell(view, why);
    free(why);
}

static void add_step(struct view *view, const struct step *step)
{
    fprintf(view->out, "%s,%" PRIu64, view_policy(view)->name, step->number);
    put_pages(view, &(struct page_list){step->number != 0, {step->page}});
    fprintf(view->out, ",%d", step->write);
    if (view->blank && step->number)
        for (uint32_t cell = 0; cell < ANSWERS_BESIDE_FRAMES + view->options->frames; cell++)
            fputc(',', view->out);
    else
        put_answers(view, step);
    fputc('\n', view->out);
}

static void end(struct view *view, const struct replay_result *result)
{
    (void)view;
    (void)result;
}

const struct view_kind view_csv = {begin, add_step, end};
