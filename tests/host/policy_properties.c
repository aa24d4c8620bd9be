/* What must hold between policies, and what each modern one is for, on seeded traces under `sim`. */
#include <criterion/criterion.h>

#include "tests/host/policy_referee.h"
#include "tools/sim/simulation.h"

enum { MOST_REFS = 60000 };

static reference_t refs[MOST_REFS];
static struct trace trace = {.refs = refs};
static uint64_t seed = 1;
static uint32_t policy_seed = 1;

static void add(uint32_t page, bool write)
{
    refs[trace.count++] = page << 1 | write;
    trace.page_count = page < trace.page_count ? trace.page_count : page + 1;
}

static void begin_trace(void)
{
    free(trace.next_use);
    trace = (struct trace){.refs = refs};
}

static struct replay_result replay(const char *policy, uint32_t frames)
{
    struct options options;
    char error[TRACE_ERROR_BYTES];

    options_init(&options);
    options.policy = policy_number(policy);
    options.frames = frames;
    options.seed = policy_seed;
    options.tick_refs = 17;
    cr_assert(trace.next_use || trace_find_next_uses(&trace, error));
    return simulate(&options, &trace);
}

static uint64_t faults(const char *policy, uint32_t frames)
{
    return replay(policy, frames).faults;
}

/* Runs, jumps and returns, over up to 40 pages. */
static void random_trace(void)
{
    const uint32_t pages = 4 + policy_draw(&seed, 37);

    begin_trace();
    for (uint32_t page = 0; trace.count < 400;) {
        const uint32_t kind = policy_draw(&seed, 3);
        page = kind == 0 ? (page + 1) % pages : policy_draw(&seed, kind == 1 ? pages : pages / 3);
        add(page, policy_draw(&seed, 4) == 0);
    }
}

TestSuite(policy_properties, .fini = begin_trace);

Test(policy_properties, none_beats_opt)
{
    for (int round = 0; round < 30; round++) {
        random_trace();
        const uint32_t frames = 1 + policy_draw(&seed, trace.page_count);
        const uint64_t least = faults("opt", frames);
        for (const struct mm_policy_class *const *kind = mm_policies; *kind; kind++)
            cr_assert_geq(faults((*kind)->name, frames), least, "%s, round %d", (*kind)->name, round);
    }
}

Test(policy_properties, lru_and_opt_are_never_worse_with_more_frames)
{
    for (int round = 0; round < 8; round++) {
        random_trace();
        for (uint32_t frames = 1; frames < trace.page_count; frames++) {
            cr_assert_leq(faults("lru", frames + 1), faults("lru", frames));
            cr_assert_leq(faults("opt", frames + 1), faults("opt", frames));
        }
    }
}

Test(policy_properties, second_chance_equals_clock)
{
    for (int round = 0; round < 60; round++) {
        random_trace();
        const uint32_t frames = 1 + policy_draw(&seed, trace.page_count);
        const struct replay_result queue = replay("second-chance", frames), hand = replay("clock", frames);
        cr_assert(queue.faults == hand.faults && queue.writes == hand.writes, "round %d", round);
    }
}

static void loop(uint32_t first, uint32_t pages, uint32_t rounds)
{
    for (uint32_t step = 0; step < pages * rounds; step++)
        add(first + step % pages, false);
}

/*
 * In a loop of n + 1 pages over n frames, the next fault comes when the victim is due. With a uniform
 * victim that is (n + 1) / 2 references later on average; a biased draw gives another rate.
 */
Test(policy_properties, random_is_uniform_and_follows_its_seed)
{
    loop(0, 10, 5000);
    const uint64_t first = faults("random", 9);
    cr_assert(first > 9800 && first < 10200, "%lu faults", first);
    cr_assert_eq(faults("random", 9), first);
    policy_seed++;
    cr_assert_neq(faults("random", 9), first);
}

Test(policy_properties, the_modern_policies_keep_hot_pages_through_scans)
{
    static const char *const names[] = {"sieve", "s3-fifo", "car", "clock-pro", "adaptive"};

    for (uint32_t round = 0; round < 20; round++) {
        for (int pass = 0; pass < 4; pass++) {
            loop(0, 100, 1);
            loop(100 + round * 400 + (uint32_t)pass * 10, 10, 1);
        }
        loop(140 + round * 400, 360, 1);
    }
    const uint64_t least = faults("opt", 200), lost_by_clock = faults("clock", 200) - least;
    cr_assert_geq(lost_by_clock, 1900);
    for (size_t index = 0; index < sizeof names / sizeof *names; index++)
        cr_expect_lt(faults(names[index], 200) - least, lost_by_clock / 4, "%s", names[index]);
}

Test(policy_properties, some_policies_keep_part_of_a_loop)
{
    loop(0, 600, 30);
    const uint64_t least = faults("opt", 400);
    cr_assert_eq(faults("clock", 400), trace.count);
    cr_expect_eq(faults("mru", 400), least);
    cr_expect_lt(faults("clock-pro", 400), least * 105 / 100);
    cr_expect_lt(faults("adaptive", 400), least * 110 / 100);
}

Test(policy_properties, adaptive_follows_a_change_of_phase)
{
    for (uint32_t step = 0; step < 40000; step++)
        add(step / 4000 * 300 + policy_draw(&seed, 300), false);
    cr_expect_leq(faults("adaptive", 400), faults("clock", 400) * 110 / 100);
}

Test(policy_properties, adaptive_prefers_clean_victims_among_equals)
{
    for (uint32_t step = 0; step < 40000; step++) {
        const uint32_t page = policy_draw(&seed, 600);
        add(page, page % 2);
    }
    const struct replay_result adaptive = replay("adaptive", 400), clock = replay("clock", 400);
    cr_expect_leq(adaptive.faults, clock.faults * 102 / 100);
    cr_expect_lt(adaptive.writes, clock.writes * 80 / 100);
}
