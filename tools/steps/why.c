#include "tools/steps/why.h"

#include <string.h>

#include "tools/cli/printable.h"

enum { SENTENCE_BYTES = 4 * MAX_STEP_FRAMES * TRACE_LABEL_BYTES };

struct sentence {
    struct text text;
    const struct choice *choice;
    const struct trace_pages *pages;
};

const char *why_by_default(const struct mm_policy_class *policy, const struct choice *choice)
{
    if (policy->hand && !choice->victim.accessed)
        return choice->cleared.count ? "the hand {sweep}" : "the hand {sweep}, which had A clear";
    return *choice->victim.note ? "the policy {sweep}, whose note was {note}" : "the policy {sweep}";
}

/* Adds `before` and "1, 2 and 3" and `after`, or nothing for an empty list. */
static void add_list(struct sentence *sentence, const char *before, const struct page_list *list, const char *after)
{
    for (uint32_t index = 0; index < list->count; index++) {
        text_add(&sentence->text, !index ? before : index + 1 < list->count ? ", " : " and ");
        page_spell(list->page[index], sentence->pages, &sentence->text);
    }
    text_add(&sentence->text, list->count ? after : "");
}

static bool has_page(const struct page_list *list, uint32_t page)
{
    for (uint32_t index = 0; index < list->count; index++)
        if (list->page[index] == page)
            return true;
    return false;
}

static void add_sweep(struct sentence *sentence)
{
    const struct choice *choice = sentence->choice;

    add_list(sentence, "cleared A on ", &choice->cleared, ", ");
    add_list(sentence, "began to write ", &choice->written, ", ");
    text_add(&sentence->text, has_page(&choice->cleared, choice->victim.page) ? "came round, " : "");
    text_add(&sentence->text, choice->cleared.count || choice->written.count ? "and took " : "took ");
    page_spell(choice->victim.page, sentence->pages, &sentence->text);
}

static void add_step(struct sentence *sentence, uint64_t step)
{
    text_add(&sentence->text, step ? "at step " : "before step ");
    text_add_number(&sentence->text, step ? step : 1);
}

/* Adds the fact that `at` starts with, and returns what follows its name, or NULL. */
static const char *add_fact(struct sentence *sentence, const char *at)
{
    const struct choice *choice = sentence->choice;
    const char *rest;

    if ((rest = text_after(at, "{victim}")) != NULL)
        page_spell(choice->victim.page, sentence->pages, &sentence->text);
    else if ((rest = text_after(at, "{note}")) != NULL)
        text_add(&sentence->text, choice->victim.note);
    else if ((rest = text_after(at, "{accessed}")) != NULL)
        text_add_number(&sentence->text, choice->victim.accessed);
    else if ((rest = text_after(at, "{loaded}")) != NULL)
        add_step(sentence, choice->loaded);
    else if ((rest = text_after(at, "{used}")) != NULL)
        add_step(sentence, choice->used);
    else if ((rest = text_after(at, "{cleared}")) != NULL)
        add_list(sentence, "", &choice->cleared, "");
    else if ((rest = text_after(at, "{peers}")) != NULL)
        add_list(sentence, "", &choice->peers, "");
    else if ((rest = text_after(at, "{ties}")) != NULL)
        add_list(sentence, "; it tied with ", &choice->peers, ", and was loaded first");
    else if ((rest = text_after(at, "{sweep}")) != NULL)
        add_sweep(sentence);
    return rest;
}

char *why_fill(const char *pattern, const struct choice *choice, const struct trace_pages *pages)
{
    char buffer[SENTENCE_BYTES];
    struct sentence sentence = {text_in(buffer, sizeof buffer), choice, pages};

    while (*pattern) {
        const char *rest = add_fact(&sentence, pattern);
        if (!rest)
            text_add_char(&sentence.text, *pattern);
        pattern = rest ? rest : pattern + 1;
    }
    return printable(buffer, sentence.text.length, ONE_LINE);
}
