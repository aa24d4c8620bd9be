/* The steps as JSON: an object for a policy, with one step a line, and an array of them for several policies. */
#include "tools/steps/json.h"

static int put_bytes(const char *bytes, size_t size, void *context)
{
    const struct view *view = context;

    for (size_t i = 0; i < size; i++)
        if (bytes[i] == '<' && view->kind == &view_player)
            fputs("\\u003c", view->out);
        else
            putc_unlocked(bytes[i], view->out);
    return 0;
}

void json_put(const struct view *view, json_t *value)
{
    if (!value || json_dump_callback(value, put_bytes, (void *)view, 0) != 0)
        give_up("out of memory");
    json_decref(value);
}

static json_t *json_label(const struct view *view, uint32_t page)
{
    char label[TRACE_LABEL_BYTES];

    trace_page_label(view->trace->pages, page, label);
    return json_string(label);
}

static json_t *json_pages(const struct view *view, const struct page_list *list)
{
    json_t *pages = json_array();

    for (uint32_t index = 0; index < list->count; index++)
        json_array_append_new(pages, json_label(view, list->page[index]));
    return pages;
}

static json_t *json_frames(const struct view *view, const struct step *step)
{
    json_t *frames = json_array();

    for (const struct frame *frame = step->frames; frame < step->frames + view->options->frames; frame++)
        json_array_append_new(frames, !frame->used
                                          ? json_null()
                                          : json_pack("{so sb sb sb ss}", "page", json_label(view, frame->page),
                                                      "accessed", frame->accessed, "dirty", frame->dirty, "hand",
                                                      frame->at_hand, "note", frame->note));
    return frames;
}

static json_t *json_step(const struct view *view, const struct step *step)
{
    char *why = view_join_reasons(step);
    json_t *object = json_pack("{sI so sb sb so sI so ss* so*}", "ref", (json_int_t)step->number, "page",
                               json_label(view, step->page), "write", step->write, "fault", step->fault, "victims",
                               json_pages(view, &step->victims), "written", (json_int_t)step->written, "frames",
                               json_frames(view, step), "why", *why ? why : NULL, "cleared",
                               step->sweeps ? json_pages(view, &step->cleared) : NULL);

    free(why);
    return object;
}

static void begin(struct view *view)
{
    fputs(view->runs > 1 && !view->run ? "[{" : "{", view->out);
}

static void add_step(struct view *view, const struct step *step)
{
    fputs(!step->number ? "\"start\": " : step->number == 1 ? "\"steps\": [\n" : ",\n", view->out);
    json_put(view, step->number ? json_step(view, step) : json_frames(view, step));
    fputs(step->number ? "" : ",\n", view->out);
}

static void end(struct view *view, const struct replay_result *result)
{
    fputs(result->refs ? "\n],\n" : "\"steps\": [],\n", view->out);
    result_print_members(view->out, view->options, result);
    fputs(view->runs == 1 ? "}\n" : view->run + 1 < view->runs ? "},\n" : "}]\n", view->out);
}

const struct view_kind view_json = {begin, add_step, end};
