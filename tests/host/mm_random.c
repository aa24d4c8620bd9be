/*
 * The model test: seeded random calls, instructions, ticks and interrupts over several tasks and files.
 *
 * The seed decides the whole setup and the length of the run. MODEL_SEED=N repeats one run, MODEL_SEED=N-M makes
 * all of those, and SOAK=N makes N times as many as the soak's usual number.
 */
#include <stdlib.h>

#include "mm/records/state.h"
#include "tests/host/mm_random.h"

enum { ALLOC_SCHEMES = MM_ALLOC_PFF + 1, QUICK_STEPS = 1200, LONG_STEPS = 4000, FAIR_ROUNDS = 400, SOAK_ROUNDS = 4 };

static uint32_t policy_count(void)
{
    uint32_t count = 1;

    while (mm_policies[count])
        count++;
    return count;
}

static void check_reference(mm_page_id_t page, bool write)
{
    (void)write;
    CHECK(page != 0);
}

static void check_decision(const struct mm_load_event *event)
{
    CHECK(event->owner && event->working_set >= MM_INSTRUCTION_PAGES);
}

/* Seeds in a row go through every policy under every scheme of allocation, with load control and without. */
static struct mm_config choose_config(uint32_t seed)
{
    struct mm_config config = {
        .policy = mm_policies[seed % policy_count()],
        .alloc = seed / policy_count() % ALLOC_SCHEMES,
        .load_control = seed / policy_count() / ALLOC_SCHEMES % 2,
        .params.seed = seed,
        .pff_low = 2,
        .pff_high = 4,
        .on_load = check_decision,
    };

    config.frames = ONE_OF(1, 2, 3, 6, 6, 7, 8, 12, 13, 16, 16, 24, 32, 48, 80);
    config.params.tau = ONE_OF(1, 2, 10);
    config.params.aging_bits = ONE_OF(1, 8, 31);
    config.pool = ONE_OF(0, 0, 1, 2, 4, 8, config.frames - 1) % config.frames;
    config.readahead = ONE_OF(0, 1, 4, 31);
    config.cluster = ONE_OF(0, 2, 32);
    config.clean = rig_random(2);
    config.turn = ONE_OF(1, 3, 20);
    config.replay = config.policy->needs & MM_NEEDS_FUTURE || rig_random(8) == 0;
    config.window = ONE_OF(MM_MIN_WINDOW, 9, MM_MAX_WINDOW);
    config.on_reference = !config.replay && rig_random(8) == 0 ? check_reference : NULL;
    config.daemon_only = rig_random(4) == 0;
    config.writeback_ticks = ONE_OF(0, 1, 10);
    config.audit = rig_random(4) == 0;
    return config;
}

static struct rig_setup choose_machine(uint32_t seed)
{
    struct rig_setup setup = {.config = choose_config(seed), .seed = seed};

    setup.slots = ONE_OF(0, 1, 5, 20, 33, 64, 100, 400, 400, 400);
    setup.room = rig_random(5) ? 0 : ONE_OF(1, 10, 40, 150);
    setup.compressed = setup.room || rig_random(5) ? 0 : ONE_OF(4096, 20000, 80000, 4000000);
    setup.depth = ONE_OF(1, 2, MM_STORE_DEPTH);
    setup.delayed = rig_random(4);
    setup.slow_files = rig_random(4);
    setup.no_execute = rig_random(2);
    setup.lazy_flush = rig_random(2);
    setup.daemon = rig_random(2);
    setup.kills = rig_random(4) == 0;
    return setup;
}

static void start_world(uint32_t seed)
{
    rig_seed(seed);
    struct rig_setup setup = choose_machine(seed);

    world = (struct world){.span = ONE_OF(12, 40, 96)};
    world.calls = ONE_OF(1, 5, 20, 40);
    world.threads = ONE_OF(0, 3, 8);
    world.pins = ONE_OF(0, 1, 2, 8);
    world.file_use = rig_random(4);
    world.hostile = rig_random(3) == 0;
    /* The pager's table has a boundary at each megabyte, and a higher one at each 64. */
    setup.base = ONE_OF(0, 256 - world.span / 2, 256 - world.span / 2, 64 * 256 - world.span / 2);
    CHECK(rig_start(setup));
    mm.last_page_id = ONE_OF(0, UINT32_MAX) - rig_random(2) * 40;
    mm.last_ticket = ONE_OF(0, INT32_MAX, UINT32_MAX) - rig_random(200);
    mm.ticks = mm.last_turn = ONE_OF(0, UINT32_MAX - 20);
}

/* After a wrap, new pages get ids that old pages, and the policies' ghosts, still have. */
static void repeat_page_ids(void)
{
    mm.last_page_id -= rig_random(60);
}

/* The bound of docs/promises.md, from whatever state the run has reached. A pin may be kept for any time. */
static void check_progress(void)
{
    while (rig.pin_count)
        pin_release(rig.pins[0]);
    if (!rig.task_count)
        return;
    rig.longest_wait = 0;
    rig_run_fairly(FAIR_ROUNDS, random_instruction);
    CHECK_BETWEEN(rig_longest_wait(), 0, 64 * rig.task_count + 4 * rig.setup.config.frames);
    rig_settle();
}

static void run_seed(uint32_t seed, uint64_t steps)
{
    start_world(seed);
    while (rig.steps < steps / 2)
        random_step();
    repeat_page_ids();
    while (rig.steps < steps)
        random_step();
    rig_settle();
    rig.setup.kills = false;
    rig.skip_audits = true;
    check_progress();
    for (size_t i = 0; i < rig.task_count; i++)
        if (rig.tasks[i]->first == rig.tasks[i])
            task_verify(rig.tasks[i], world.span);
    rig.skip_audits = false;
    rig_stop();
}

static void run_seeds(bool load_control)
{
    const uint32_t setups = policy_count() * ALLOC_SCHEMES;
    const char *soak = getenv("SOAK"), *chosen = getenv("MODEL_SEED");
    unsigned long first = 0, last = 2 * setups * (soak ? SOAK_ROUNDS * strtoul(soak, NULL, 10) : 1) - 1;

    if (chosen) {
        char *rest;
        first = strtoul(chosen, &rest, 10);
        last = *rest ? strtoul(rest + 1, NULL, 10) : first;
    }
    for (uint32_t seed = first; seed <= last; seed++)
        if (seed / setups % 2 == load_control)
            run_seed(seed, seed < 2 * setups ? QUICK_STEPS : LONG_STEPS);
}

Test(mm_model, waiters_are_woken_when_a_fault_drops_its_stale_holds_and_then_fails)
{
    run_seed(617, LONG_STEPS);
}

Test(mm_model, an_instruction_that_was_preempted_waits_for_the_older_ones)
{
    run_seed(242, LONG_STEPS);
}

Test(mm_model, holds_without_load_control)
{
    run_seeds(false);
}

Test(mm_model, holds_with_load_control)
{
    run_seeds(true);
}
