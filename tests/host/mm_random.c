/*
 * The model test: seeded random calls, instructions, ticks and interrupts over several tasks.
 *
 * The seed decides the whole setup. SOAK=1 makes many more and longer runs, and MODEL_SEED=N repeats one.
 */
#include <stdlib.h>

#include "tests/host/mm_rig.h"

enum { MOST_TASKS = 5, ALLOC_SCHEMES = MM_ALLOC_PFF + 1, QUICK_STEPS = 1200, SOAK_STEPS = 4000, SOAK_ROUNDS = 40 };

#define ONE_OF(...) one_of((const uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

static struct world {
    uint32_t span;  /* the pages of each task that are used */
    uint32_t calls; /* in a hundred steps */
    bool hostile;   /* allocations and transfers fail now and then */
    struct object *files[2];
    uint32_t cursor; /* of a sequential walk */
} world;

static uint32_t one_of(const uint32_t *values, uint32_t count)
{
    return values[rig_random(count)];
}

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
    config.audit = rig_random(4) == 0;
    return config;
}

static void start_world(uint32_t seed)
{
    rig_seed(seed);
    struct rig_setup setup = {.config = choose_config(seed), .seed = seed};

    setup.slots = ONE_OF(0, 1, 5, 20, 33, 64, 100, 400, 400, 400);
    setup.depth = ONE_OF(1, 2, MM_STORE_DEPTH);
    setup.delayed = rig_random(4);
    world = (struct world){.span = ONE_OF(12, 40, 96)};
    world.calls = ONE_OF(1, 5, 20);
    world.hostile = rig_random(4) == 0;
    /* The pager's table has a boundary at each megabyte, and a higher one at each 64. */
    setup.base = ONE_OF(0, 256 - world.span / 2, 256 - world.span / 2, 64 * 256 - world.span / 2);
    CHECK(rig_start(setup));
    world.files[0] = rig_file(world.span / 2, false);
    world.files[1] = rig_file(world.span / 4, true);
}

/* ---- Steps ---- */

static void random_map(struct task *task, uint32_t page, uint32_t pages)
{
    const unsigned shared = ONE_OF(0, 0, MM_SHARED);
    const unsigned flags = shared | ONE_OF(READ_WRITE, READ_WRITE, READ_WRITE, MM_WRITE, MM_READ);
    struct object *file = rig_random(3) ? NULL : world.files[rig_random(2)];

    task_map(task, page, pages, flags, file, rig_random(4));
}

static void random_remap(struct task *task, uint32_t page, uint32_t pages)
{
    const uint32_t to = rig_random(3) ? rig_random(world.span - pages + 1) : page;

    task_remap(task, page, pages, to, pages + (rig_random(2) ? 0 : rig_random(world.span - to - pages + 1) % 8));
}

static void random_call(struct task *task)
{
    const uint32_t pages = 1 + rig_random(ONE_OF(2, 6, world.span / 2, world.span));
    const uint32_t page = rig_random(world.span - pages + 1), choice = rig_random(20);

    if (rig_random(2))
        mm_progressed(task->space);
    if (choice < 4)
        random_map(task, page, pages);
    else if (choice < 5)
        task_unmap(task, page, (pages + 3) / 4);
    else if (choice < 7)
        task_protect(task, page, pages, ONE_OF(0, MM_READ, MM_WRITE, READ_WRITE, READ_WRITE, READ_WRITE));
    else if (choice < 9)
        random_remap(task, page, pages);
    else if (choice < 14)
        task_advise(task, page, pages, rig_random(MM_ADVISE_PAGEOUT + 1));
    else if (choice < 16)
        task_lock(task, page, pages, rig_random(3));
    else if (choice < 17)
        mm_space_set_blocked(task->space, rig_random(3) == 0);
    else if (rig.task_count < MOST_TASKS)
        task_fork(task);
}

static struct instruction random_instruction(void)
{
    struct instruction instruction = {.count = ONE_OF(1, 1, 1, 1, 1, 2, 3, MM_INSTRUCTION_PAGES)};
    const bool walking = rig.steps / 200 % 2;

    for (struct access *access = instruction.access; access < instruction.access + instruction.count; access++) {
        access->page = walking ? world.cursor++ % world.span : rig_random(ONE_OF(world.span / 4, world.span));
        access->write = rig_random(2);
    }
    return instruction;
}

static void start_task(void)
{
    struct task *task = task_create();

    if (task)
        task_map(task, 0, world.span, READ_WRITE, NULL, 0);
}

/* A task may be killed at any time, also while it waits. */
static void end_task(struct task *task)
{
    if (rig_random(4)) {
        task_exit(task);
    } else {
        task_clear(task);
        task_map(task, 0, world.span, READ_WRITE, NULL, 0);
    }
}

static void plan_a_failure(void)
{
    uint64_t *const plans[] = {&mmu.fail_at, &rig.setup.fail_read, &rig.setup.fail_write};
    const uint64_t counts[] = {mmu.allocations, rig.reads, rig.writes};
    const uint32_t kind = ONE_OF(0, 0, 0, 1, 1, 2);

    *plans[kind] = counts[kind] + 1 + rig_random(3);
}

static void run_task(struct task *task)
{
    if (!task->instruction.count && rig_random(100) < world.calls) {
        random_call(task);
        return;
    }
    if (!task->instruction.count)
        task_begin(task, random_instruction());
    for (uint32_t slice = ONE_OF(1, 2, 8); slice && task->instruction.count && !task->asleep; slice--)
        task_step(task);
    if (!task->instruction.count && task->result == MM_FAULT_NO_MEMORY && rig_random(8) == 0)
        end_task(rig.tasks[rig_random((uint32_t)rig.task_count)]);
}

static void random_step(void)
{
    struct task *task = rig.task_count ? rig.tasks[rig_random((uint32_t)rig.task_count)] : NULL;
    const uint32_t choice = rig_random(1000);

    if (!task || (choice < 3 && rig.task_count < MOST_TASKS)) {
        start_task();
    } else if (choice < 6) {
        end_task(task);
    } else if (choice < 16) {
        rig_settle();
    } else if (choice < 24 && task->in_fault) {
        task_abandon(task);
    } else if (choice < 40 && world.hostile) {
        plan_a_failure();
    } else if (choice < 100) {
        rig_tick(task->asleep ? NULL : task);
    } else if (choice < 130) {
        mm_idle();
        rig_audit();
    } else if (rig.pending && choice < (task->asleep ? 500 : 300)) {
        rig_finish_request(rig_random((uint32_t)rig.pending));
        rig_audit();
    } else {
        run_task(task);
    }
}

static void run_seed(uint32_t seed, uint64_t steps)
{
    start_world(seed);
    while (rig.steps < steps)
        random_step();
    rig_settle();
    for (size_t i = 0; i < rig.task_count; i++)
        task_verify(rig.tasks[i], world.span);
    rig_stop();
}

static void run_seeds(bool load_control)
{
    const bool soak = getenv("SOAK") != NULL;
    const uint32_t setups = policy_count() * ALLOC_SCHEMES;
    const char *only = getenv("MODEL_SEED");

    for (uint32_t seed = 0; seed < 2 * setups * (soak ? SOAK_ROUNDS : 1); seed++)
        if (seed / setups % 2 == load_control && (!only || strtoul(only, NULL, 10) == seed))
            run_seed(seed, soak ? SOAK_STEPS : QUICK_STEPS);
}

Test(mm_model, holds_without_load_control)
{
    run_seeds(false);
}

Test(mm_model, holds_with_load_control)
{
    run_seeds(true);
}
