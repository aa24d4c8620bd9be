/* The pool, cleaning, clustering, read-ahead, quotas and load control: each shows its effect in a counter. */
#include "tests/host/mm_rig.h"

static struct task *start_slow(struct mm_config config, uint32_t pages)
{
    rig_start((struct rig_setup){.config = config, .slots = 1024, .delayed = true});
    return task_with(pages);
}

static void swap_out(struct task *task, uint32_t pages)
{
    task_write(task, 0, pages);
    task_advise(task, 0, pages, MM_ADVISE_PAGEOUT);
    rig_drain();
}

static void begin_fault(struct task *task, uint32_t page, bool write)
{
    task_begin(task, (struct instruction){1, {{page, write}}});
    task_step(task);
}

Test(mm_features, the_daemon_fills_the_pool_and_a_fault_takes_a_page_back_without_a_read)
{
    struct task *task = start_slow((struct mm_config){.frames = 16, .pool = 4}, 18);

    task_write(task, 0, 17);
    rig_tick(task);
    rig_drain();
    CHECK(TOTAL(pgsteal) == 5 && TOTAL(pswpout) == 5 && mm_space_usage(task->space).resident == 12);
    task_write(task, 17, 1);
    const uint64_t by_daemon = TOTAL(pgsteal_daemon);
    rig_tick(task);
    rig_drain();
    CHECK(TOTAL(pgsteal_daemon) == by_daemon + 1 && mm_space_usage(task->space).resident == 12);
    task_read(task, 4, 2);
    CHECK(TOTAL(pgfault_pool) == 2 && TOTAL(pswpin) == 0);
    rig_stop();
}

Test(mm_features, with_a_pool_the_read_goes_before_the_victims_write)
{
    struct task *task = start_slow((struct mm_config){.frames = 8, .pool = 1}, 32);

    task_write(task, 0, 32);
    rig_drain();
    begin_fault(task, 0, false);
    CHECK(task->asleep && rig.pending == 1 && !rig.requests[0].request->write);
    rig_stop();
}

Test(mm_features, two_tasks_that_want_one_page_share_one_read)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1);

    swap_out(task, 1);
    struct task *child = task_fork(task);
    begin_fault(task, 0, false);
    begin_fault(child, 0, false);
    CHECK(task->asleep && child->asleep);
    rig_finish_request(0);
    CHECK(!task->asleep && !child->asleep);
    rig_settle();
    CHECK(rig.reads == 1 && OWN(child, pgfault_inflight) == 1);
    rig_stop();
}

Test(mm_features, a_page_that_changes_during_its_write_is_written_again)
{
    for (uint32_t seed = 0; seed < 8; seed++) {
        rig_start((struct rig_setup){.config.frames = 8, .slots = 8, .delayed = true, .seed = seed});
        struct task *task = task_with(1);
        task_write(task, 0, 1);
        task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
        swap_out(task, 1);
        CHECK(rig.writes == 2 && !task_is_resident(task, 0));
        task_read(task, 0, 1);
        rig_stop();
    }
}

Test(mm_features, a_frame_and_a_slot_in_transfer_outlive_their_task)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1);

    swap_out(task, 1);
    begin_fault(task, 0, false);
    task_exit(task);
    CHECK(mm_usage().frames_used == 1 && mm_usage().slots_used == 1 && mm_usage().transfers == 1);
    rig_stop();
}

Test(mm_features, idle_cleaning_saves_a_write_at_eviction)
{
    struct task *task = start_slow((struct mm_config){.frames = 8, .clean = true, .cluster = 8}, 16);

    task_write(task, 0, 8);
    rig_tick(task);
    mm_idle();
    CHECK_EQUAL(TOTAL(pgclean), 0); /* it all fits */
    task_write(task, 8, 3);
    rig_tick(task);
    rig_drain();
    mm_idle();
    rig_drain();
    CHECK_EQUAL(TOTAL(pgclean), 3);
    const uint64_t writes = rig.writes;
    task_write(task, 11, 3);
    CHECK(TOTAL(pgsteal_precleaned) == 3 && rig.writes == writes);
    rig_stop();
}

Test(mm_features, neighbours_are_written_in_one_request)
{
    for (uint32_t cluster = 1; cluster <= 32; cluster *= 2) {
        swap_out(start_slow((struct mm_config){.frames = 64, .cluster = cluster}, 32), 32);
        CHECK(TOTAL(pswpout) == 32 && rig.writes == 32 / cluster);
        rig_stop();
    }
}

static void read_swapped_pages(enum mm_advice advice, uint32_t stride)
{
    struct task *task = start_slow((struct mm_config){.frames = 64, .readahead = 15, .cluster = 32}, 128);

    rig.skip_audits = true;
    swap_out(task, 128);
    task_advise(task, 0, 128, advice);
    for (uint32_t i = 0; i < 128; i++)
        task_read(task, i * stride % 128, 1);
}

Test(mm_features, read_ahead_follows_a_walk_and_its_advice)
{
    read_swapped_pages(MM_ADVISE_NORMAL, 1);
    CHECK(TOTAL(pgmajfault) < 16 && TOTAL(pswpin) == 128 && TOTAL(swap_ra_hit) > 90 && TOTAL(swap_ra_miss) == 0);
    rig_stop();
    read_swapped_pages(MM_ADVISE_SEQUENTIAL, 1);
    CHECK(TOTAL(pgmajfault) == 1 && TOTAL(swap_ra) == 127);
    rig_stop();
    read_swapped_pages(MM_ADVISE_RANDOM, 1);
    CHECK_EQUAL(TOTAL(swap_ra), 0);
    rig_stop();
    read_swapped_pages(MM_ADVISE_NORMAL, 37);
    CHECK_EQUAL(TOTAL(swap_ra), 0);
    rig_stop();
}

Test(mm_features, read_ahead_stops_when_its_pages_go_unused)
{
    struct task *task = start_slow((struct mm_config){.frames = 32, .readahead = 8, .cluster = 32}, 480);

    rig.skip_audits = true;
    swap_out(task, 480);
    for (uint32_t page = 0; page < 480; page += 12) {
        task_read(task, page, 3);
        for (int tick = 0; tick < 10; tick++)
            rig_tick(task);
    }
    CHECK(TOTAL(swap_ra_miss) > 0 && TOTAL(swap_ra) < 20);
    rig_stop();
}

Test(mm_features, a_writer_does_not_take_the_frame_of_a_page_that_another_task_has_locked)
{
    struct task *task = start_slow((struct mm_config){.frames = 16, .readahead = 4}, 4);

    swap_out(task, 4);
    task_advise(task, 0, 4, MM_ADVISE_SEQUENTIAL);
    struct task *child = task_fork(task);
    task_lock(task, 0, 4, true);
    task_read(task, 0, 4);
    task_write(child, 2, 1);
    CHECK(task_is_resident(task, 2));
    rig_stop();
}

/* ---- Frame allocation ---- */

static uint32_t quota(const struct task *task)
{
    return mm_space_usage(task->space).quota;
}

/* The task loops over its first pages for some ticks. */
static void work(struct task *task, uint32_t pages, uint32_t ticks)
{
    rig.skip_audits = true;
    while (ticks--) {
        task_write(task, 0, pages);
        rig_tick(task);
    }
    rig.skip_audits = false;
}

Test(mm_features, local_replacement_shields_a_modest_task_and_global_does_not)
{
    for (enum mm_alloc alloc = MM_ALLOC_GLOBAL; alloc <= MM_ALLOC_PFF; alloc++) {
        const struct mm_config config = {.frames = 64, .alloc = alloc, .pff_low = 1, .pff_high = 2};
        struct task *modest = start_slow(config, 6), *greedy = task_with(160);
        for (int round = 0; round < 3; round++) {
            work(modest, 6, 1);
            work(greedy, 160, 1);
        }
        CHECK_EQUAL(OWN(modest, pgmajfault), alloc == MM_ALLOC_GLOBAL ? 12 : 0);
        rig_stop();
    }
}

Test(mm_features, equal_and_proportional_divide_all_frames)
{
    for (enum mm_alloc alloc = MM_ALLOC_EQUAL; alloc <= MM_ALLOC_PROPORTIONAL; alloc++) {
        struct task *small = start_slow((struct mm_config){.frames = 60, .alloc = alloc}, 24), *large = task_with(84);
        work(small, 24, 1);
        work(large, 84, 1);
        CHECK_EQUAL(quota(small), alloc == MM_ALLOC_EQUAL ? 30 : 15);
        CHECK_EQUAL(quota(large), 60 - quota(small));
        task_exit(small);
        CHECK_EQUAL(quota(large), 60);
        rig_stop();
    }
}

Test(mm_features, ws_and_pff_follow_a_working_set_up_and_down)
{
    for (enum mm_alloc alloc = MM_ALLOC_WS; alloc <= MM_ALLOC_PFF; alloc++) {
        const struct mm_config config = {.frames = 200, .alloc = alloc, .params.tau = 2, .pff_low = 1, .pff_high = 4};
        struct task *task = start_slow(config, 100);
        work(task, 10, 6);
        CHECK(mm_space_usage(task->space).working_set == 10 && quota(task) >= 10 && quota(task) < 25);
        work(task, 100, 6);
        CHECK(mm_space_usage(task->space).resident == 100 && quota(task) >= 100);
        work(task, 10, 30);
        CHECK(mm_space_usage(task->space).working_set == 10 && quota(task) < 25 && TOTAL(quota_shrunk) > 75);
        rig_stop();
    }
}

/* ---- Load control ---- */

static struct {
    uint32_t turns, longest_wait;
} decisions;

static void note_decision(const struct mm_load_event *event)
{
    decisions.turns += event->turn && !event->suspended;
    if (!event->suspended && event->waited > decisions.longest_wait)
        decisions.longest_wait = event->waited;
}

/* Tasks that are not swapped out walk their pages, and the disk is given some requests a tick. */
static void run_ticks(uint32_t pages, uint32_t ticks, uint32_t requests, uint32_t done[])
{
    rig.skip_audits = true;
    for (uint32_t tick = 0; tick < ticks; tick++) {
        for (uint32_t step = 0; step < 4 * pages * rig.task_count; step++) {
            const size_t i = step % rig.task_count;
            if (!rig.tasks[i]->instruction.count)
                task_begin(rig.tasks[i], (struct instruction){1, {{done[i]++ % pages, true}}});
            if (!rig.tasks[i]->asleep)
                task_step(rig.tasks[i]);
            if (rig.pending && step < requests)
                rig_finish_request(0);
        }
        struct task *running = rig.tasks[tick % rig.task_count];
        rig_tick(running->asleep ? NULL : running);
    }
}

Test(mm_features, tasks_that_do_not_fit_take_turns_and_none_starves)
{
    for (uint32_t turn = 2; turn <= 20; turn *= 10) {
        const struct mm_config config = {
            .frames = 16, .load_control = true, .turn = turn, .params.tau = 50, .on_load = note_decision};
        uint32_t done[3] = {0}, before[3];
        start_slow(config, 12);
        while (rig.task_count < 3)
            task_with(12);
        decisions.turns = decisions.longest_wait = 0;
        run_ticks(12, 40, 6, done);
        for (size_t i = 0; i < 3; i++)
            before[i] = done[i];
        run_ticks(12, 120, 6, done);
        for (size_t i = 0; i < 3; i++)
            CHECK(done[i] > before[i] + 2);
        CHECK(decisions.turns >= 6 && decisions.longest_wait <= 2 * turn + 1 && TOTAL(load_suspend) > decisions.turns);
        rig_stop();
    }
}

Test(mm_features, a_blocked_task_leaves_its_room_to_one_that_waits)
{
    struct task *first = start_slow((struct mm_config){.frames = 16, .load_control = true, .turn = 1000}, 12);
    struct task *second = task_with(12);

    task_write(first, 0, 12);
    task_write(second, 0, 12);
    rig_tick(second);
    rig_drain();
    CHECK(mm_space_usage(first->space).suspended && mm_space_usage(first->space).resident == 0);
    mm_space_set_blocked(second->space, true);
    for (int tick = 0; tick < 12; tick++) {
        rig_tick(NULL);
        rig_drain();
    }
    CHECK(!mm_space_usage(first->space).suspended && TOTAL(load_resume) == 1 && TOTAL(pgprefetch) > 0);
    rig_stop();
}
