/* The promises that matter when memory is short: progress, whom a kill hits, the daemon, and a store that refuses. */
#include <stdlib.h>

#include "tests/host/mm_rig.h"

/* ---- Progress ---- */

static uint32_t crowd_pages;

/* Every third thread writes. */
static struct instruction touch_at_random(size_t thread)
{
    return (struct instruction){1, {{rig_random(crowd_pages), thread % 3 ? LOAD : STORE}}};
}

static void start_crowd(uint32_t seed, uint32_t pages)
{
    rig_seed(seed);
    struct mm_config config = {.alloc = seed % (MM_ALLOC_PFF + 1), .pff_low = 2, .pff_high = 4};
    config.policy = rig_policy((const char *[]){"clock", "esc", "adaptive"}[seed % 3]);
    config.frames = ONE_OF(6, 16, 48, 96);
    config.pool = config.frames / ONE_OF(4, 8, 100);
    config.readahead = ONE_OF(0, 8);
    config.cluster = ONE_OF(0, 32);
    config.clean = rig_random(2);
    config.daemon_only = rig_random(3) == 0;
    rig_start((struct rig_setup){config, 1024, ONE_OF(1, 4), .delayed = true, .slow_files = true, .seed = seed});
    rig.skip_audits = true;
    for (uint32_t threads = ONE_OF(2, 4, 8); rig.task_count < threads;) {
        if (rig.task_count && rig_random(4) == 0) {
            task_thread(rig.tasks[rig.task_count - 1]);
            continue;
        }
        struct task *task = task_with(pages);
        if (rig_random(4) == 0)
            task_map(task, 0, pages, READ_WRITE | MM_SHARED, file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, BYTES(pages)),
                     0);
        task_write(task, 0, pages);
    }
    rig_drain();
}

/* With no long read-ahead or write-back in the queues, the bound is tighter than the model test's. */
Test(mm_pressure, with_a_fair_disk_every_fault_ends_within_a_bounded_number_of_requests)
{
    for (uint32_t seed = 0; seed < (getenv("SOAK") ? 300 : 30); seed++) {
        start_crowd(seed, crowd_pages = 96);
        rig.longest_wait = 0;
        rig_run_fairly(1000, touch_at_random);
        /* A quota that shrinks may queue the writes of all its frames at once. */
        const struct mm_config *config = &rig.setup.config;
        const uint32_t shed = config->alloc >= MM_ALLOC_WS ? config->frames : 0;
        CHECK_BETWEEN(rig_longest_wait(), 0, 16 * rig.task_count + 2 * config->pool + shed);
        rig_stop();
    }
}

Test(mm_pressure, a_task_that_keeps_taking_its_pages_back_does_not_starve_another_of_a_frame)
{
    rig_start((struct rig_setup){.config.frames = 8, .slots = 64, .delayed = true});
    struct task *owner = task_with(8), *newcomer = task_with(1);

    task_write(owner, 0, 8);
    task_begin(newcomer, (struct instruction){1, {{0, STORE}}});
    task_step(newcomer);
    for (uint32_t step = 0; step < 16 && !owner->asleep; step++) {
        if (!task_is_busy(owner))
            task_begin(owner, (struct instruction){1, {{step % 8, STORE}}});
        task_step(owner);
    }
    rig_finish_request(0);
    CHECK(!newcomer->asleep);
    rig_settle();
    rig_stop();
}

Test(mm_pressure, a_turn_that_is_shorter_than_one_read_lasts_until_its_task_has_run)
{
    const struct mm_config config = {.frames = 8, .load_control = true, .turn = 1, .params.tau = 50};
    uint32_t done[2] = {0};

    rig_start((struct rig_setup){config, .slots = 64, .delayed = true});
    while (rig.task_count < 2)
        task_write(task_with(12), 0, 12);
    for (uint32_t tick = 0; tick < 600; tick++) {
        for (size_t i = 0; i < 2; i++) {
            struct task *task = rig.tasks[i];
            if (!task_is_busy(task))
                task_begin(task, (struct instruction){1, {{done[i]++ % 12, LOAD}}});
            while (task_is_busy(task) && !task->asleep)
                task_step(task);
        }
        if (rig.pending && tick % 6 == 0)
            rig_finish_request(0);
        rig_tick(NULL);
    }
    CHECK_BETWEEN(done[0] < done[1] ? done[0] : done[1], 30, 600);
    CHECK_BETWEEN(TOTAL(load_suspend), 30, 600);
    rig_stop();
}

Test(mm_pressure, a_fault_learns_that_memory_is_full_though_others_keep_the_disk_busy)
{
    rig_start((struct rig_setup){.config = {.frames = 32, .pool = 4}, .slots = 200, .delayed = true});
    rig.skip_audits = true;
    while (rig.task_count < 3)
        task_write(task_with(60), 0, 60);
    struct task *hog = task_with(100);
    const uint32_t rest = mm_usage().capacity - 180;
    task_write(hog, 0, rest);
    crowd_pages = rest;
    rig_run_fairly(20, touch_at_random);
    crowd_pages = 60;
    task_abandon(hog);
    task_begin(hog, (struct instruction){1, {{rest, STORE}}});
    task_step(hog);
    rig.task_count--; /* the others alone run */
    for (uint32_t round = 0; task_is_busy(hog); round++) {
        CHECK(round < 64);
        rig_run_fairly(1, touch_at_random);
        if (!hog->asleep)
            task_step(hog);
    }
    rig.task_count++;
    CHECK(hog->result == MM_FAULT_NO_MEMORY && mm_thread_shortage(hog->thread) == MM_SHORT_OF_SWAP);
    rig_stop();
}

/* ---- Kills ---- */

static size_t would_free(const struct task *task)
{
    return mm_space_would_free(task->space, MM_SHORT_OF_SWAP);
}

Test(mm_pressure, the_space_whose_end_frees_most_is_not_the_one_with_most_pages)
{
    rig_start((struct rig_setup){.config.frames = 16, .slots = 64});
    struct task *mapper = task_create(), *zeros = task_with(200), *parent = task_with(30), *hog = task_with(100);

    rig.skip_audits = true;
    task_map(mapper, 0, 200, MM_READ, file_open(SOURCE_DEVICE, MM_FILE_READ_ONLY, BYTES(200)), 0);
    task_read(mapper, 0, 200);
    task_read(zeros, 0, 200);
    task_write(parent, 0, 30);
    struct task *child = task_fork(parent);
    task_write(child, 0, 3);
    task_map(hog, 0, 10, READ_WRITE | MM_SHARED, NULL, 0);
    task_write(hog, 0, 25);
    CHECK(would_free(mapper) == 0 && would_free(zeros) == 0 && would_free(parent) == 3 && would_free(hog) == 25);
    CHECK(rig_victim(MM_SHORT_OF_SWAP) == hog);
    task_exit(child);
    CHECK(rig_victim(MM_SHORT_OF_SWAP) == parent);
    rig_stop();
}

Test(mm_pressure, a_shortage_of_metadata_is_named_and_ranks_spaces_by_their_bytes)
{
    rig_start((struct rig_setup){.config.frames = 16, .slots = 64});
    struct task *writer = task_with(40), *scatterer = task_with(RIG_PAGES);

    rig.skip_audits = true;
    task_write(writer, 0, 40);
    task_read(scatterer, 0, RIG_PAGES);
    CHECK(rig_victim(MM_SHORT_OF_METADATA) == scatterer);
    const size_t promised = mm_space_would_free(scatterer->space, MM_SHORT_OF_METADATA), before = mmu.allocated;
    task_exit(scatterer);
    CHECK_BETWEEN(before - mmu.allocated, promised * 3 / 4, promised * 3 / 2);
    struct task *newcomer = task_with(1);
    mmu.fail_at = mmu.allocations + 1;
    CHECK_EQUAL(task_touch(newcomer, 0, true), MM_FAULT_NO_MEMORY);
    CHECK_EQUAL(mm_thread_shortage(newcomer->thread), MM_SHORT_OF_METADATA);
    rig_stop();
}

/* ---- The daemon ---- */

Test(mm_pressure, without_direct_reclaim_every_eviction_is_the_daemons)
{
    for (uint32_t seed = 0; seed < 10; seed++) {
        const struct mm_config config = {
            .frames = 24, .pool = seed / 5 * 4, .readahead = 4, .alloc = seed % 5, .daemon_only = true};
        rig_start((struct rig_setup){config, .slots = 256, .delayed = seed % 2, .seed = seed});
        rig.skip_audits = true;
        struct task *first = task_with(60), *second = task_with(60);
        for (int round = 0; round < 2; round++) {
            task_write(first, 0, 60);
            task_write(second, 0, 60);
        }
        CHECK(TOTAL(pgsteal) >= 240 - 24 && TOTAL(daemon_runs) > 0);
        CHECK_EQUAL(TOTAL(pgsteal_daemon), TOTAL(pgsteal));
        rig_stop();
    }
}

Test(mm_pressure, a_daemon_that_runs_when_it_is_woken_makes_the_evictions_and_learns_the_pace)
{
    rig_start((struct rig_setup){.config = {.frames = 64, .pool = 16}, .slots = 512, .daemon = true});
    struct task *task = task_with(400);
    uint32_t taken = 0;

    rig.skip_audits = true;
    for (uint32_t page = 0; page < 400; page++) {
        task_write(task, page, 1);
        taken += rig.daemon_wanted ? mm_daemon() : 0;
        rig.daemon_wanted = false;
    }
    CHECK_BETWEEN(taken + mm_daemon(), 400 - 64, 400);
    CHECK_BETWEEN(TOTAL(pgsteal_daemon), TOTAL(pgsteal) - 16, TOTAL(pgsteal));
    CHECK_EQUAL(mm_daemon(), 0);
    rig_stop();
}

Test(mm_pressure, the_pool_takes_no_page_from_a_load_that_fits)
{
    rig_start((struct rig_setup){.config = {.frames = 32, .pool = 8}, .slots = 64, .daemon = true});
    struct task *task = task_with(31);

    for (int round = 0; round < 4; round++) {
        task_write(task, 0, 31);
        rig_tick(task);
        rig_daemon();
    }
    CHECK(TOTAL(pgsteal) == 0 && TOTAL(pgfault) == 31);
    rig_stop();
}

/* ---- A store that refuses ---- */

Test(mm_pressure, a_full_store_loses_nothing_retires_nothing_and_takes_pages_again_after_a_kill)
{
    for (uint32_t seed = 0; seed < 4; seed++) {
        const struct mm_config config = {.frames = 16, .pool = seed % 2 * 4, .cluster = 8};
        rig_start((struct rig_setup){config, .slots = 256, .room = 100, .delayed = seed / 2, .seed = seed});
        struct task *bystander = task_with(8), *hog = task_with(200);
        uint32_t pages = 0;
        task_write(bystander, 0, 8);
        while (task_touch(hog, pages, true) == MM_FAULT_DONE)
            pages++;
        CHECK(mm_thread_shortage(hog->thread) == MM_SHORT_OF_STORE && rig_victim(MM_SHORT_OF_STORE) == hog);
        CHECK_BETWEEN(pages + 8, 100 / 4 + 16 - MM_INSTRUCTION_PAGES, 100 + 16);
        task_verify(hog, pages);
        task_exit(hog);
        task_write(task_with(24), 0, 24);
        task_read(bystander, 0, 8);
        CHECK_EQUAL(TOTAL(slots_retired) + TOTAL(swap_write_errors), 0);
        rig_stop();
    }
}

Test(mm_pressure, clean_pages_give_up_their_copies_when_the_store_has_no_room)
{
    rig_start((struct rig_setup){.config.frames = 24, .slots = 256, .room = 64});
    struct task *task = task_with(200);
    uint32_t page = 12;

    task_write(task, 0, 12);
    task_advise(task, 0, 12, MM_ADVISE_PAGEOUT);
    task_lock(task, 0, 12, true);
    task_read(task, 0, 12);
    while (!rig.refusals) {
        CHECK_EQUAL(TOTAL(slots_reclaimed), 0);
        task_write(task, page++, 1);
    }
    while (task_touch(task, page, true) == MM_FAULT_DONE)
        page++;
    CHECK_EQUAL(TOTAL(slots_reclaimed), 12);
    rig_stop();
}
