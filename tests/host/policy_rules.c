/* Each policy's rule as docs/policies.md states it, by scanning every seat and with nothing shared with mm/policy/. */
#include "tests/host/policy_referee.h"

#include <string.h>

typedef int64_t measure_fn(const struct referee_state *state, const struct referee_page *page);

static uint32_t seat_of(const struct referee_state *state, const struct referee_page *page)
{
    return (uint32_t)(page - state->pages);
}

/* The page with the lowest measure; of equals, the one loaded first. */
static struct referee_page *lowest(const struct referee_state *state, measure_fn *measure)
{
    struct referee_page *best = NULL;

    for (struct referee_page *page = state->pages; page < state->pages + state->policy->seats; page++) {
        if (!page->used)
            continue;
        const int64_t lead = best ? measure(state, best) - measure(state, page) : 1;
        if (lead > 0 || (lead == 0 && page->queued < best->queued))
            best = page;
    }
    return best;
}

#define MEASURE(name, expression)                                                                                      \
    static int64_t name##_measure(const struct referee_state *state, const struct referee_page *page)                  \
    {                                                                                                                  \
        (void)state, (void)page;                                                                                       \
        return (expression);                                                                                           \
    }

/* A rule with one right victim, and a rule that allows any page of the lowest measure. */
#define EXACT(name, expression)                                                                                        \
    MEASURE(name, expression)                                                                                          \
    static bool name##_rule(struct referee_state *state, mm_seat_t victim)                                             \
    {                                                                                                                  \
        return lowest(state, name##_measure) == &state->pages[victim];                                                 \
    }
#define ANY_OF(name, expression)                                                                                       \
    MEASURE(name, expression)                                                                                          \
    static bool name##_rule(struct referee_state *state, mm_seat_t victim)                                             \
    {                                                                                                                  \
        return name##_measure(state, lowest(state, name##_measure)) == name##_measure(state, &state->pages[victim]);   \
    }

static int64_t age(const struct referee_state *state, const struct referee_page *page)
{
    return mm_seat_time(state->policy, seat_of(state, page)) - page->stamp;
}

static bool is_old(const struct referee_state *state, const struct referee_page *page)
{
    return age(state, page) > state->policy->params->tau;
}

EXACT(fifo, 0)
EXACT(lru, (int64_t)page->last_reference)
EXACT(mru, -(int64_t)page->last_reference)
EXACT(opt, -(int64_t)page->next_use)
EXACT(lfu, page->references)
EXACT(mfu, -(int64_t)page->references)
EXACT(lfu_decay, page->halved_references)
EXACT(nfu, page->used_ticks + page->accessed)
EXACT(aging, ((int64_t)page->accessed << state->policy->params->aging_bits) + page->history)
EXACT(idle, page->accessed ? 1 : -(int64_t)page->idle_ticks)
ANY_OF(random, 0)
ANY_OF(nru, 2 * page->accessed + page->dirty)
ANY_OF(ws, page->accessed ? 1 + page->dirty : is_old(state, page) ? INT32_MIN : -age(state, page))
MEASURE(sieve, page->queued < state->sieve_hand)

static bool second_chance_rule(struct referee_state *state, mm_seat_t victim)
{
    struct referee_page *head;

    while ((head = lowest(state, fifo_measure))->accessed) {
        head->accessed = false;
        head->queued = ++state->now;
    }
    return seat_of(state, head) == victim;
}

static bool sieve_rule(struct referee_state *state, mm_seat_t victim)
{
    for (;;) {
        struct referee_page *page = lowest(state, sieve_measure);
        state->sieve_hand = page->queued + 1;
        if (!page->accessed)
            return seat_of(state, page) == victim;
        page->accessed = false;
    }
}

static struct referee_page *from_hand(const struct referee_state *state, uint32_t steps)
{
    return &state->pages[(state->hand + steps) % state->policy->seats];
}

static bool stops_at(struct referee_state *state, const struct referee_page *page, mm_seat_t victim)
{
    state->hand = victim + 1 < state->policy->seats ? victim + 1 : 0;
    return page == &state->pages[victim];
}

static bool clock_rule(struct referee_state *state, mm_seat_t victim)
{
    for (uint32_t step = 0;; step++) {
        struct referee_page *page = from_hand(state, step);
        if (page->used && !page->accessed)
            return stops_at(state, page, victim);
        page->accessed = false;
    }
}

static bool esc_rule(struct referee_state *state, mm_seat_t victim)
{
    for (uint32_t step = 0;; step++) {
        struct referee_page *page = from_hand(state, step);
        const bool round_two = step / state->policy->seats % 2;
        if (page->used && !page->accessed && page->dirty == round_two)
            return stops_at(state, page, victim);
        page->accessed &= !round_two;
    }
}

static bool wsclock_rule(struct referee_state *state, mm_seat_t victim)
{
    const struct referee_page *first = NULL, *first_written = NULL;
    bool any_clean = false;

    for (uint32_t step = 0; step < state->policy->seats; step++) {
        struct referee_page *page = from_hand(state, step);
        if (!page->used)
            continue;
        first = first ? first : page;
        if (page->accessed) {
            page->accessed = false;
            page->stamp = mm_seat_time(state->policy, seat_of(state, page));
        } else if (is_old(state, page) && !page->dirty) {
            return stops_at(state, page, victim);
        } else if (is_old(state, page)) {
            page->dirty = false;
            first_written = first_written ? first_written : page;
        }
        any_clean |= !page->dirty;
    }
    if (first_written || !any_clean)
        return stops_at(state, first_written ? first_written : first, victim);
    return stops_at(state, &state->pages[victim], victim) && !state->pages[victim].dirty;
}

referee_rule *referee_rule_of(const char *name)
{
    static const struct {
        const char *name;
        referee_rule *rule;
    } rules[] = {
        {"clock", clock_rule},
        {"esc", esc_rule},
        {"fifo", fifo_rule},
        {"random", random_rule},
        {"lru", lru_rule},
        {"opt", opt_rule},
        {"second-chance", second_chance_rule},
        {"nru", nru_rule},
        {"idle", idle_rule},
        {"nfu", nfu_rule},
        {"aging", aging_rule},
        {"lfu", lfu_rule},
        {"lfu-decay", lfu_decay_rule},
        {"mfu", mfu_rule},
        {"mru", mru_rule},
        {"ws", ws_rule},
        {"wsclock", wsclock_rule},
        {"sieve", sieve_rule},
    };

    for (size_t index = 0; index < sizeof rules / sizeof *rules; index++)
        if (strcmp(rules[index].name, name) == 0)
            return rules[index].rule;
    return NULL;
}
