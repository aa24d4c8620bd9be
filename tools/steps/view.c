/* What the views share, and the view that shows no steps. */
#include "tools/steps/view.h"

void view_spell_frame(const struct view *view, const struct step *step, uint32_t index, const char *no_hand,
                      struct text *text)
{
    struct frame frame = step->frames[index];

    frame.accessed &= view_shows_accessed(view);
    text_add(text, frame.at_hand ? ">" : no_hand);
    frame_spell(&frame, step->fault && frame.page == step->page, view->trace->pages, text);
}

void view_spell_pages(const struct view *view, const struct page_list *list, const char *between, struct text *text)
{
    for (uint32_t index = 0; index < list->count; index++) {
        text_add(text, index ? between : "");
        page_spell(list->page[index], view->trace->pages, text);
    }
}

char *view_join_reasons(const struct step *step)
{
    char *joined = format_string("%s", "");

    LIST_EACH (reason, step->reasons) {
        char *longer = format_string("%s%s%s", joined, *joined ? "; then " : "", *reason);
        free(joined);
        joined = longer;
    }
    return joined;
}

static void begin_counts(struct view *view)
{
    (void)view;
}

static void pass_over(struct view *view, const struct step *step)
{
    (void)view;
    (void)step;
}

static void end_counts(struct view *view, const struct replay_result *result)
{
    fputs(view->run ? "\n" : "", view->out);
    result_print(view->out, view->options, result);
}

const struct view_kind view_counts = {begin_counts, pass_over, end_counts};
