/*
 * Every policy under the referee, on the real pager: first as in a replay, then with all that a kernel
 * does to a policy: empty seats, batches, spared victims, cleaning, and sets that grow and shrink.
 */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/host/policy_referee.h"
#include "tools/sim/mmu.h"

enum { MOST_TASKS = 3, BASE = 0x10000, STEPS = 2500 };

struct weather {
    struct mm_config config;
    uint32_t tasks;
    bool meddling; /* the tasks give advice and lock pages */
};

struct storm_task {
    struct mm_tables *tables;
    struct mm_space *space;
    uint32_t cursor;
};

static uint64_t seed;
static uint32_t task_pages;

static uint32_t draw(uint32_t bound)
{
    return policy_draw(&seed, bound);
}

static void transfer_at_once(struct mm_store *store, struct mm_request *request)
{
    (void)store;
    mm_request_done(request, true);
}

/* By turns: a loop, a few hot pages among many, and a working set that drifts. */
static uint32_t next_page(struct storm_task *task, uint32_t step)
{
    switch (step / 300 % 3) {
    case 0:
        return task->cursor++ % task_pages;
    case 1:
        return draw(1 + draw(task_pages));
    default:
        return (step / 8 + draw(task_pages / 4 + 1)) % task_pages;
    }
}

static void touch(const struct storm_task *task, uint32_t page, bool replay)
{
    const mm_addr_t address = mm_addr(BASE + page * MM_PAGE_SIZE);
    const bool write = draw(3) == 0;
    mm_frame_t frame;

    while (!mmu_access(task->tables, address, write, &frame)) {
        enum mm_fault_result result = mm_fault(task->space, address, write ? MM_ACCESS_WRITE : 0);
        while (result == MM_FAULT_WAIT)
            result = mm_fault_resume(task->space);
        if (result != MM_FAULT_DONE)
            cr_assert_fail("a fault ended with %d", result);
    }
    if (replay)
        mm_reference(task->space, address, draw(8) ? draw(100) : MM_NEVER);
}

static void meddle(struct mm_space *space)
{
    const uint32_t first = draw(task_pages);
    const mm_range_t range = mm_range(BASE + first * MM_PAGE_SIZE, 1 + draw(task_pages - first));

    if (draw(2)) {
        cr_assert_eq(mm_lock(space, mm_range(BASE, task_pages), false), MM_OK);
        cr_assert_eq(mm_advise(space, range, MM_ADVISE_WILLNEED + draw(4)), MM_OK);
    } else {
        cr_assert_neq(mm_lock(space, mm_range(range.start.value, 1), true), MM_INVALID);
    }
}

/* A note must be one word, and the hand must be in at most one place. */
static void inspect(const struct mm_space *space, const struct mm_config *config)
{
    uint32_t hands = 0;

    for (mm_seat_t seat = 0; seat < config->frames; seat++) {
        struct mm_seat_view view;
        if (!mm_inspect_seat(space, seat, &view))
            continue;
        hands += view.at_hand;
        if (!*view.note != !config->policy->legend || strpbrk(view.note, " :"))
            cr_assert_fail("%s wrote the note '%s'", config->policy->name, view.note);
    }
    cr_assert_leq(hands, 1);
    mm_audit();
}

static void run_tasks(const struct weather *weather, struct storm_task *tasks)
{
    for (uint32_t step = 0, running = 0; step < STEPS; step++) {
        struct storm_task *task = &tasks[running];
        touch(task, next_page(task, step), weather->config.replay);
        if (draw(step % 1000 < 500 ? 6 : 60) == 0) {
            mm_tick(task->space);
            running = draw(weather->tasks);
        }
        if (weather->meddling && draw(80) == 0)
            meddle(task->space);
        if (step % 250 == 0)
            inspect(task->space, &weather->config);
    }
}

static void endure(const struct mm_policy_class *kind, struct weather weather)
{
    struct mm_store store = {.slots = 4096, .depth = 1, .submit = transfer_at_once};
    struct storm_task tasks[MOST_TASKS] = {0};

    seed = weather.config.frames;
    task_pages = 2 * weather.config.frames + 2;
    weather.config.store = &store;
    weather.config.policy = referee_for(kind);
    weather.config.replay |= (kind->needs & MM_NEEDS_FUTURE) != 0;
    weather.config.params = (struct mm_policy_params){draw(100), .tau = 1 + draw(4), .aging_bits = 1 + draw(31)};
    cr_assert_eq(mm_init(&weather.config), MM_OK);
    for (struct storm_task *task = tasks; task < tasks + weather.tasks; task++) {
        task->tables = mmu_tables_create();
        task->space = mm_space_create(task->tables, mm_addr(BASE + task_pages * MM_PAGE_SIZE), task);
        cr_assert_eq(mm_map(task->space, mm_range(BASE, task_pages), MM_READ | MM_WRITE, NULL, 0), MM_OK);
    }
    referee_victims = 0;
    run_tasks(&weather, tasks);
    cr_assert_gt(referee_victims, 50, "%s was hardly asked", kind->name);
    for (struct storm_task *task = tasks; task < tasks + weather.tasks; task++) {
        mm_space_destroy(task->space);
        mmu_tables_destroy(task->tables);
    }
    mm_shutdown();
    cr_assert_eq(mmu.allocated, 0);
}

static void all_endure(struct weather weather)
{
    for (const struct mm_policy_class *const *kind = mm_policies; *kind; kind++)
        endure(*kind, weather);
}

Test(policy, follows_its_rule_in_a_replay)
{
    static const uint32_t frames[] = {1, 2, 3, 7, 33, 70};

    for (size_t index = 0; index < sizeof frames / sizeof *frames; index++)
        all_endure((struct weather){{.frames = frames[index], .replay = true}, .tasks = 1});
}

Test(policy, follows_its_rule_with_empty_seats_and_locked_pages)
{
    all_endure((struct weather){{.frames = 1}, .tasks = 2, .meddling = true});
    all_endure((struct weather){{.frames = 20}, .tasks = 2, .meddling = true});
}

Test(policy, follows_its_rule_with_a_pool_and_read_ahead)
{
    all_endure((struct weather){{.frames = 12, .pool = 11, .readahead = 3, .clean = true}, 1, .meddling = true});
    all_endure((struct weather){{.frames = 90, .pool = 32, .readahead = 15, .clean = true}, 2, .meddling = true});
}

Test(policy, follows_its_rule_while_its_quota_changes)
{
    for (enum mm_alloc alloc = MM_ALLOC_EQUAL; alloc <= MM_ALLOC_PFF; alloc++) {
        const struct mm_config config = {
            .frames = 140, .pool = 16, .readahead = 4, .alloc = alloc, .pff_low = 2, .pff_high = 4};
        all_endure((struct weather){config, MOST_TASKS, .meddling = true});
    }
}
