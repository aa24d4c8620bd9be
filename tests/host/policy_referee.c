/* The referee's hooks. Its state lies just past the state of the policy that it watches. */
#include "tests/host/policy_referee.h"

#include <criterion/criterion.h>
#include <string.h>

uint64_t referee_victims;

static const struct mm_policy_class *real;
static referee_rule *rule;

uint32_t policy_number(const char *name)
{
    uint32_t number = 0;

    while (mm_policies[number] && strcmp(mm_policies[number]->name, name) != 0)
        number++;
    cr_assert(mm_policies[number], "no policy is called %s", name);
    return number;
}

uint32_t policy_draw(uint64_t *seed, uint32_t bound)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((*seed >> 32) * bound >> 32);
}

static size_t state_offset(void)
{
    return (real->size + 7) / 8 * 8;
}

static struct referee_state *state_of(struct mm_policy *policy)
{
    return (struct referee_state *)((char *)policy + state_offset());
}

static void start(struct mm_policy *policy)
{
    state_of(policy)->policy = policy;
    mm_policy_array(policy, &state_of(policy)->pages, sizeof(struct referee_page));
    if (real->start)
        real->start(policy);
}

static void admit(struct mm_policy *policy, mm_seat_t seat)
{
    struct referee_state *state = state_of(policy);

    state->now++;
    state->pages[seat] = (struct referee_page){
        .used = true, .queued = state->now, .last_reference = state->now, .stamp = mm_seat_time(policy, seat)};
    if (real->admit)
        real->admit(policy, seat);
}

static void referenced(struct mm_policy *policy, mm_seat_t seat)
{
    struct referee_page *page = &state_of(policy)->pages[seat];

    page->last_reference = ++state_of(policy)->now;
    page->references++;
    page->halved_references++;
    page->next_use = mm_seat_next_use(policy, seat);
    if (real->referenced)
        real->referenced(policy, seat);
}

static void tick(struct mm_policy *policy)
{
    const bool clears = real->tick && !(real->needs & MM_NEEDS_REFERENCES);

    for (mm_seat_t seat = 0; seat < policy->seats && real->tick; seat++) {
        struct referee_page *page = &state_of(policy)->pages[seat];
        const uint32_t accessed = page->used && mm_seat_accessed(policy, seat);
        page->halved_references /= 2;
        page->used_ticks += accessed;
        page->idle_ticks = accessed ? 0 : page->idle_ticks + 1;
        page->history = page->history / 2 + (accessed << (policy->params->aging_bits - 1));
        page->stamp = accessed ? mm_seat_time(policy, seat) : page->stamp;
    }
    if (real->tick)
        real->tick(policy);
    for (mm_seat_t seat = 0; seat < policy->seats && clears; seat++)
        if (mm_seat_used(policy, seat) && mm_seat_accessed(policy, seat))
            cr_assert_fail("%s: a tick left seat %u accessed", real->name, seat);
}

static void check(struct referee_state *state, mm_seat_t choice)
{
    const struct mm_policy *policy = state->policy;

    if (!rule(state, choice))
        cr_assert_fail("%s: the rule does not allow seat %u as victim %lu", real->name, choice, referee_victims);
    for (mm_seat_t seat = 0; seat < policy->seats; seat++) {
        const struct referee_page *page = &state->pages[seat];
        if (page->used &&
            (page->accessed != mm_seat_accessed(policy, seat) || page->dirty != mm_seat_dirty(policy, seat)))
            cr_assert_fail("%s: victim %lu left the wrong bits in seat %u", real->name, referee_victims, seat);
    }
}

static mm_seat_t victim(struct mm_policy *policy)
{
    struct referee_state *state = state_of(policy);

    for (mm_seat_t seat = 0; rule && seat < policy->seats; seat++) {
        struct referee_page *page = &state->pages[seat];
        page->accessed = page->used && mm_seat_accessed(policy, seat);
        page->dirty = page->used && mm_seat_dirty(policy, seat);
    }
    const mm_seat_t choice = real->victim(policy);
    if (choice >= policy->seats || !state->pages[choice].used)
        cr_assert_fail("%s chose the empty seat %u", real->name, choice);
    if (rule)
        check(state, choice);
    referee_victims++;
    return choice;
}

static void leave(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct referee_state *state = state_of(policy);
    bool newer = false;

    if (real->remove)
        real->remove(policy, seat, evicted);
    state->pages[seat].used = false;
    for (mm_seat_t other = 0; other < policy->seats && state->sieve_hand; other++)
        newer |= state->pages[other].used && state->pages[other].queued >= state->sieve_hand;
    if (!newer)
        state->sieve_hand = 0;
}

const struct mm_policy_class *referee_for(const struct mm_policy_class *kind)
{
    static struct mm_policy_class referee;

    real = kind;
    rule = referee_rule_of(kind->name);
    referee = *kind;
    referee.size = state_offset() + sizeof(struct referee_state);
    referee.start = start;
    referee.admit = admit;
    referee.referenced = referenced;
    referee.victim = victim;
    referee.remove = leave;
    referee.tick = tick;
    return &referee;
}
