/* What a policy says of its choice must be true of the pages' bits. */
#include <string.h>

#include "tests/host/mm_rig.h"

enum { MOST_FRAMES = 6, STEPS = 300 };

/* Sets of seats, a bit for each. */
struct bits {
    unsigned used, accessed, dirty;
};

static const struct mm_policy_class *real;
static const char *sentence;
static unsigned claims_checked;

static struct bits read_bits(const struct mm_policy *policy)
{
    struct bits bits = {0};

    for (mm_seat_t seat = 0; seat < policy->seats; seat++) {
        if (mm_seat_used(policy, seat)) {
            bits.used |= 1U << seat;
            bits.accessed |= (unsigned)mm_seat_accessed(policy, seat) << seat;
            bits.dirty |= (unsigned)mm_seat_dirty(policy, seat) << seat;
        }
    }
    return bits;
}

static struct mm_seat_list list_of(unsigned seats, mm_seat_t hand, uint32_t count)
{
    struct mm_seat_list list = {0};

    for (uint32_t step = 0; step < count; step++)
        if (seats >> (hand + step) % count & 1)
            list.seat[list.count++] = (hand + step) % count;
    return list;
}

static unsigned set_of(const struct mm_seat_list *list)
{
    unsigned seats = 0;

    for (uint32_t index = 0; index < list->count; index++) {
        CHECK(!(seats >> list->seat[index] & 1));
        seats |= 1U << list->seat[index];
    }
    return seats;
}

static void claim(const char *words, bool truth)
{
    if (!strstr(sentence, words))
        return;
    claims_checked++;
    if (!truth)
        rig_fail(__FILE__, __LINE__, sentence);
}

static void check_claims(struct bits before, struct bits after, const struct mm_choice *choice)
{
    const unsigned victim = 1U << choice->victim, peers = set_of(&choice->peers);
    const unsigned same_class = before.used & (before.accessed & victim ? before.accessed : ~before.accessed) &
                                (before.dirty & victim ? before.dirty : ~before.dirty);

    CHECK(!(peers & ~before.used));
    claim("every page had A set", before.accessed == before.used);
    claim("every page had A and D set", (before.accessed & before.dirty) == before.used);
    claim("no page with A and D clear", (before.accessed | before.dirty) == before.used);
    claim("first page with A and D clear", !((before.accessed | before.dirty) & victim));
    claim("no page was clean", before.dirty == before.used);
    claim("had A clear", !(before.accessed & victim));
    claim("with A clear", !(after.accessed & victim));
    claim("clean page", !(after.dirty & victim));
    claim("clean ones", !(before.dirty & victim));
    claim("which was clean", !(before.dirty & victim));
    claim("the first to come clean", before.dirty & ~after.dirty & victim);
    claim("alone in it", same_class == victim);
    claim("the draw among {peers}", peers == same_class && peers != victim);
    claim("{ties}", !(peers & victim));
    claim("{cleared}", choice->cleared.count);
}

static mm_seat_t choose_and_explain(struct mm_policy *policy)
{
    const mm_seat_t hand = real->hand ? real->hand(policy) % policy->seats : 0;
    const struct bits before = read_bits(policy);
    const mm_seat_t victim = real->victim(policy);
    const struct bits after = read_bits(policy);
    const unsigned cleared = before.accessed & ~after.accessed;
    struct mm_choice choice = {victim, list_of(cleared, hand, policy->seats),
                               list_of(before.dirty & ~after.dirty, hand, policy->seats),
                               .came_round = cleared >> victim & 1};

    sentence = real->explain(policy, &choice);
    CHECK(sentence && (strstr(sentence, "{victim}") || strstr(sentence, "{sweep}")));
    CHECK(choice.victim == victim && set_of(&choice.cleared) == cleared);
    CHECK(read_bits(policy).accessed == after.accessed && read_bits(policy).dirty == after.dirty);
    check_claims(before, after, &choice);
    return victim;
}

static void replay_at_random(uint32_t seed)
{
    struct mm_policy_class watched = *real;
    const struct mm_config config = {.frames = 2 + seed % (MOST_FRAMES - 1),
                                     .policy = &watched,
                                     .params = {seed, .tau = 1 + seed % 3, .aging_bits = 8},
                                     .replay = true};

    watched.victim = choose_and_explain;
    rig_start((struct rig_setup){config, .slots = 32, .seed = seed});
    rig.skip_audits = true;
    struct task *task = task_with(config.frames + 3);
    for (uint32_t step = 0; step < STEPS; step++) {
        task_touch(task, rig_random(config.frames + 3), rig_random(4) < seed % 4);
        if (rig_random(2 + seed) == 0)
            rig_tick(task);
    }
    rig_stop();
}

Test(policy_explain, every_sentence_agrees_with_the_bits_and_changes_none)
{
    for (const struct mm_policy_class *const *kind = mm_policies; (real = *kind) != NULL; kind++)
        for (uint32_t seed = 0; real->explain && seed < 10; seed++)
            replay_at_random(seed);
    CHECK(claims_checked > 5000);
}
