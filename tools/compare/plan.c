/* Chooses the policies and frame counts of a sweep, from the user's lists or from the trace. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "tools/cli/fail.h"
#include "tools/compare/sweep.h"

enum { EVERY_COUNT_UP_TO = 16, MOST_FINE_COUNTS = 14, MOST_COARSE_COUNTS = 10 };

void plan_policies(struct sweep *sweep, const char *list)
{
    const struct policy_list named = policy_list_parse(list);

    for (size_t i = 0; i < named.count; i++)
        sweep_add_policy(sweep, named.policy[i]);
}

/* sieve lives on the reuse that a recording's window hides, so its simulated faults can be far too many. */
void plan_default_policies(struct sweep *sweep)
{
    plan_policies(sweep, sweep->method == METHOD_RECORDED ? "fifo,clock,esc,lru,clock-pro,adaptive,opt"
                                                          : "fifo,clock,esc,lru,sieve,clock-pro,adaptive,opt");
}

/* Reads a frame count off the front of `*at`. 0 when there is none, or it is too large. */
static uint64_t take_count(const char **at)
{
    char *rest;

    if (**at < '0' || **at > '9')
        return 0;
    const uint64_t count = strtoull(*at, &rest, 10);
    *at = rest;
    return count <= option_table[OPTION_frames].maximum ? count : 0;
}

static bool take_text(const char **at, const char *text)
{
    const char *rest = text_after(*at, text);

    *at = rest ? rest : *at;
    return rest != NULL;
}

static void take_range(struct sweep *sweep, const char *item)
{
    const char *at = item;
    const uint64_t first = take_count(&at);
    const bool range = take_text(&at, "-") || take_text(&at, "..");
    const uint64_t last = range ? take_count(&at) : first;
    const bool multiplies = range && take_text(&at, "x");
    const uint64_t step = multiplies || (range && take_text(&at, ":")) ? take_count(&at) : 1;

    if (*at || !first || last < first || step < (multiplies ? 2 : 1))
        fail("--frames cannot be '%s'; allowed: counts from 1 to %llu and ranges, as in 3,4 or 1-8 or 100-900:50 "
             "or 16-1024x2",
             item, (unsigned long long)option_table[OPTION_frames].maximum);
    for (uint64_t frames = first; frames <= last; frames = multiplies ? frames * step : frames + step)
        sweep_add_frames(sweep, (uint32_t)frames);
}

void plan_frames(struct sweep *sweep, const char *list)
{
    char *copy = format_string("%s", list), *rest;
    const char *item = strtok_r(copy, ", ", &rest);

    if (!item)
        fail("--frames needs a list that is not empty");
    for (; item; item = strtok_r(NULL, ", ", &rest))
        take_range(sweep, item);
    free(copy);
}

/* Powers of two from `fewest` up to the pages, with `fine` also the counts halfway between them. */
static void add_powers_of_two(struct sweep *sweep, uint32_t fewest, bool fine)
{
    const uint32_t most = (uint32_t)MIN(sweep->pages, option_table[OPTION_frames].maximum);

    sweep->frame_count = 0;
    for (uint32_t power = 2; power <= most; power *= 2) {
        if (power >= fewest)
            sweep_add_frames(sweep, power);
        if (fine && power + power / 2 >= fewest && power + power / 2 <= most)
            sweep_add_frames(sweep, power + power / 2);
    }
}

/* More frames than pages change nothing, so the counts stop there. */
void plan_default_frames(struct sweep *sweep, uint32_t fewest)
{
    const uint32_t coarse_fewest = sweep->pages / (1U << MOST_COARSE_COUNTS) + 1;

    if (sweep->pages <= EVERY_COUNT_UP_TO) {
        for (uint32_t frames = fewest; frames <= sweep->pages; frames++)
            sweep_add_frames(sweep, frames);
    } else {
        add_powers_of_two(sweep, fewest, true);
        if (sweep->frame_count > MOST_FINE_COUNTS)
            add_powers_of_two(sweep, fewest > coarse_fewest ? fewest : coarse_fewest, false);
    }
    if (!sweep->frame_count)
        sweep_add_frames(sweep, fewest);
}

double parse_fault_rate(const char *string)
{
    char *rest;
    const double number = strtod(string, &rest);
    const bool percent = strcmp(rest, "%") == 0;

    if ((*rest && !percent) || !(number > 0) || (percent ? number > 100 : number >= 1))
        fail("--fault-rate cannot be '%s'; allowed: a percentage such as 5%%, or a fraction below 1 such as 0.05",
             string);
    return percent ? number / 100 : number;
}
