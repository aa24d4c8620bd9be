/* The steps as one page of HTML: player.html, player.css and player.js around the same JSON as --json gives. */
#include <inttypes.h>

#include "tools/steps/json.h"

enum { MOST_STEPS = 10000, MOST_FRAMES_SHOWN = 500000 };

#define EMBED(name, file)                                                                                              \
    __asm__(".pushsection .rodata\n.globl " #name "\n" #name ": .incbin \"tools/steps/" file                           \
            "\"\n.byte 0\n.popsection");                                                                               \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): it is a declarator */

EMBED(player_body, "player.html");
EMBED(player_style, "player.css");
EMBED(player_script, "player.js");

void player_check_size(uint64_t refs, uint32_t frames, size_t policies)
{
    const uint64_t fit = MOST_FRAMES_SHOWN / frames / policies, most = fit < MOST_STEPS ? fit : MOST_STEPS;

    if (refs > most)
        fail("the trace has %" PRIu64 " references, and the limit for a player is %" PRIu64 "%s; "
             ".csv and .json have no limit",
             refs, most, most < MOST_STEPS ? " with so many frames and policies" : "");
}

static void begin(struct view *view)
{
    const struct mm_policy_class *policy = view_policy(view);

    if (!view->run)
        fprintf(view->out,
                "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<title>Page replacement, step by step</title>\n<link rel=\"icon\" href=\"data:,\">\n"
                "<style>\n%s</style>\n%s",
                player_style, player_body);
    fputs("<script type=\"application/json\" class=\"run\">{\"about\": ", view->out);
    json_put(view, json_pack("{ss? ss? sb sb sb sI}", "summary", policy->summary, "legend", policy->legend, "hand",
                             policy->hand != NULL, "accessed", view_shows_accessed(view), "load_accessed",
                             view->options->load_accessed, "tick_refs",
                             (json_int_t)(policy->needs & MM_NEEDS_TICKS ? view->options->tick_refs : 0)));
    fputs(",\n", view->out);
}

static void add_step(struct view *view, const struct step *step)
{
    view_json.step(view, step);
}

static void end(struct view *view, const struct replay_result *result)
{
    struct view alone = *view;

    alone.runs = 1;
    view_json.end(&alone, result);
    fputs("</script>\n", view->out);
    if (view->run + 1 == view->runs)
        fprintf(view->out, "<script>\n%s</script>\n</html>\n", player_script);
}

const struct view_kind view_player = {begin, add_step, end};
