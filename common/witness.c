#include "common/witness.h"

_Static_assert((int)MAX_STEP_FRAMES <= (int)MM_EXPLAINED_SEATS, "a choice can list every frame of a table");

static struct {
    const struct mm_policy_class *original;
    struct mm_policy_class copy;
    const struct mm_space *space;
    witness_listener_t *listener;
    void *context;
    struct mm_choice choice;
    bool chosen; /* `choice` waits for its `remove` */
} witness;

void witness_prepare(struct mm_config *config, bool load_accessed)
{
    witness.original = config->policy;
    witness.copy = *config->policy;
    if (!load_accessed)
        witness.copy.needs &= ~(unsigned)MM_NEEDS_REUSE_BIT;
    config->policy = &witness.copy;
}

/* Unlike a policy's own look at the bits, this one does not count in pgscan. */
static unsigned bits_of(mm_seat_t seat)
{
    struct mm_seat_view view;

    if (!mm_inspect_seat(witness.space, seat, &view))
        return 0;
    return (view.accessed ? MM_ACCESSED : 0U) | (view.dirty ? MM_DIRTY : 0U);
}

static mm_seat_t watch_victim(struct mm_policy *policy)
{
    const mm_seat_t hand = witness.original->hand ? witness.original->hand(policy) : 0;
    struct mm_choice *choice = &witness.choice;
    uint8_t before[MAX_STEP_FRAMES] = {0};

    for (mm_seat_t seat = 0; seat < policy->seats; seat++)
        before[seat] = (uint8_t)bits_of(seat);
    *choice = (struct mm_choice){.victim = witness.original->victim(policy)};
    for (uint32_t passed = 0; passed < policy->seats; passed++) {
        const mm_seat_t seat = (hand % policy->seats + passed) % policy->seats;
        const unsigned lost = before[seat] & ~bits_of(seat);
        if (lost & MM_ACCESSED)
            choice->cleared.seat[choice->cleared.count++] = seat;
        if (lost & MM_DIRTY)
            choice->written.seat[choice->written.count++] = seat;
        choice->came_round |= seat == choice->victim && lost & MM_ACCESSED;
    }
    witness.chosen = true;
    return choice->victim;
}

static const char *spell_pages(const struct mm_seat_list *list, char buffer[WITNESS_LIST_BYTES])
{
    struct text text = text_in(buffer, WITNESS_LIST_BYTES);
    struct mm_seat_view view;

    for (uint32_t index = 0; index < list->count; index++) {
        if (mm_inspect_seat(witness.space, list->seat[index], &view)) {
            text_add(&text, text.length ? " " : "");
            text_add_number(&text, (view.address.value - REPLAY_BASE) / MM_PAGE_SIZE);
        }
    }
    return buffer;
}

static void report(const struct mm_policy *policy, struct mm_choice *choice)
{
    static char victim[REPLAY_FRAME_BYTES], lists[3][WITNESS_LIST_BYTES];
    const char *why = witness.original->explain ? witness.original->explain(policy, choice) : NULL;
    struct text text = text_in(victim, sizeof victim);

    replay_describe_frame(witness.space, choice->victim, &text);
    witness.listener(witness.context, &(struct witness_report){.victim = victim,
                                                               .why = why ? why : "",
                                                               .cleared = spell_pages(&choice->cleared, lists[0]),
                                                               .written = spell_pages(&choice->written, lists[1]),
                                                               .peers = spell_pages(&choice->peers, lists[2])});
}

/* The pager has counted the policy's looks by now, so those of `explain` change no counter. */
static void watch_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    if (witness.chosen && evicted)
        report(policy, &witness.choice);
    witness.chosen = false;
    if (witness.original->remove)
        witness.original->remove(policy, seat, evicted);
}

void witness_watch(const struct mm_space *space, witness_listener_t *listener, void *context)
{
    witness.space = space;
    witness.listener = listener;
    witness.context = context;
    witness.copy.victim = watch_victim;
    witness.copy.remove = watch_remove;
}
