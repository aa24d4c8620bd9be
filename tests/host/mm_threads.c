/* Pins, threads, several CPUs and execute permission. The rig checks all data, also in pinned frames. */
#include "tests/host/mm_rig.h"

static struct task *start_with(uint32_t frames, uint32_t pages)
{
    rig_start((struct rig_setup){.config = {.frames = frames, .audit = true}, .slots = 128, .delayed = true});
    return task_with(pages);
}

static void page_out(struct task *task, uint32_t page, uint32_t pages)
{
    task_advise(task, page, pages, MM_ADVISE_PAGEOUT);
    rig_drain();
}

static void begin_fault(struct task *task, uint32_t page)
{
    task_begin(task, (struct instruction){1, {{page, LOAD}}});
    task_step(task);
}

/* ---- Pins ---- */

Test(mm_pins, nest_and_count_as_no_fault)
{
    struct task *task = start_with(8, 32);

    for (int i = 0; i < 300; i++)
        task_pin(task, 0, i % 2);
    CHECK(TOTAL(pgfault) == 0 && mm_usage().frames_used == 1);
    while (rig.pin_count > 1)
        pin_release(rig.pins[0]);
    task_write(task, 1, 31);
    page_out(task, 0, 32);
    CHECK(task_is_resident(task, 0));
    pin_release(rig.pins[0]);
    task_write(task, 1, 31);
    CHECK(!task_is_resident(task, 0));
    rig_stop();
}

Test(mm_pins, a_write_through_the_frame_outlives_eviction_and_no_write_costs_none)
{
    for (int written = 0; written <= 1; written++) {
        struct task *task = start_with(8, 1);
        task_write(task, 0, 1);
        page_out(task, 0, 1);
        struct pin *pin = task_pin(task, 0, true);
        if (written)
            pin_write(pin);
        pin_release(pin);
        page_out(task, 0, 1);
        CHECK_EQUAL(TOTAL(pswpout), 1 + written);
        task_read(task, 0, 1);
        rig_stop();
    }
}

Test(mm_pins, a_write_after_a_fork_reaches_the_parent_and_not_the_child)
{
    struct task *parent = start_with(8, 2);

    task_write(parent, 0, 2);
    struct pin *before = task_pin(parent, 0, true);
    struct task *child = task_fork(parent);
    CHECK(child);
    struct pin *after = task_pin(parent, 1, true);
    task_write(parent, 0, 1);
    pin_write(before);
    pin_write(after);
    task_read(child, 0, 2);
    task_read(parent, 0, 2);
    CHECK(OWN(parent, pgfault) == 2 && mm_usage().frames_used == 4);
    rig_stop();
}

Test(mm_pins, a_frame_stays_valid_after_its_address_its_space_and_its_file_are_gone)
{
    struct task *task = start_with(8, 2), *other = task_with(32);
    struct object *file = file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, BYTES(2));

    task_pin(task, 0, true);
    task_pin(task, 1, true);
    task_pin_file(task, file, 0, true);
    task_pin_file(task, file, 1, true);
    task_unmap(task, 0, 1);
    task_resize(task, file, BYTES(1));
    task_exit(task);
    file_release(file);
    for (size_t i = 0; i < 4; i++)
        pin_write(rig.pins[i]);
    task_write(other, 0, 32);
    task_exit(other);
    rig_drain();
    CHECK(mm_usage().frames_used == 4 && !file->closed);
    rig_stop();
}

Test(mm_pins, that_take_every_frame_end_a_fault_and_do_not_hang_it)
{
    struct task *task = start_with(8, 9);

    for (uint32_t page = 0; page < 8; page++)
        task_pin(task, page, true);
    CHECK(task_touch(task, 8, true) != MM_FAULT_DONE);
    pin_release(rig.pins[0]);
    task_write(task, 8, 1);
    rig_stop();
}

/* ---- Threads ---- */

Test(mm_threads, each_sleeps_on_its_own_fault_and_is_woken_alone)
{
    rig_start((struct rig_setup){.config.frames = 8, .slots = 16, .depth = 2, .delayed = true});
    struct task *first = task_with(8), *second = task_thread(first), *third = task_thread(first);

    task_write(first, 0, 4);
    page_out(first, 0, 4);
    begin_fault(first, 0);
    begin_fault(second, 2);
    begin_fault(third, 2);
    CHECK(rig.pending == 2 && mm_thread_cause(third->thread) == MM_CAUSE_INFLIGHT);
    CHECK(mm_thread_cause(second->thread) == MM_CAUSE_SWAP);
    rig_finish_request(1);
    CHECK(first->asleep && !second->asleep && !third->asleep);
    rig_settle();
    CHECK_EQUAL(rig.reads, 2);
    rig_stop();
}

Test(mm_threads, one_that_waits_for_a_page_that_another_unmaps_is_woken)
{
    struct task *first = start_with(8, 1), *second = task_thread(first);

    task_write(first, 0, 1);
    page_out(first, 0, 1);
    begin_fault(second, 0);
    task_unmap(first, 0, 1);
    rig_settle();
    CHECK_EQUAL(second->result, MM_FAULT_UNMAPPED);
    rig_stop();
}

Test(mm_threads, instructions_on_six_pages_all_end_in_six_frames_though_they_overlap)
{
    for (uint32_t seed = 0; seed < 12; seed++) {
        rig_start((struct rig_setup){
            {.frames = 6, .pool = seed % 3, .daemon_only = seed % 2}, .slots = 64, .delayed = true, .seed = seed});
        task_write(task_with(24), 0, 24);
        for (uint32_t i = 0; i < 4; i++) {
            struct instruction instruction = {.count = MM_INSTRUCTION_PAGES};
            for (uint32_t page = 0; page < MM_INSTRUCTION_PAGES; page++)
                instruction.access[page] = (struct access){i * (1 + seed / 2) + page, page % 2 ? STORE : LOAD};
            task_begin(task_thread(rig.tasks[0]), instruction);
        }
        rig_settle();
        for (size_t i = 1; i <= 4; i++)
            CHECK_EQUAL(rig.tasks[i]->result, MM_FAULT_DONE);
        rig_stop();
    }
}

static struct instruction loads_from(uint32_t first)
{
    struct instruction instruction = {.count = MM_INSTRUCTION_PAGES};

    for (uint32_t i = 0; i < MM_INSTRUCTION_PAGES; i++)
        instruction.access[i] = (struct access){first + i, LOAD};
    return instruction;
}

Test(mm_threads, do_not_push_each_other_out_of_their_window_for_ever)
{
    rig_start((struct rig_setup){.config = {.frames = 32, .window = MM_MIN_WINDOW, .policy = rig_policy("lru")}});
    struct task *first = task_with(12), *second = task_thread(first);

    task_begin(first, loads_from(0));
    CHECK(task_run(second, loads_from(6)) == MM_FAULT_DONE && first->result == MM_FAULT_DONE);
    CHECK_BETWEEN(TOTAL(pgfault), 12, 24);
    rig_stop();
}

Test(mm_threads, pages_that_another_has_replaced_do_not_count_against_an_instruction)
{
    struct task *first = start_with(6, 6), *second = task_thread(first);

    task_begin(second, loads_from(0));
    for (int fault = 0; fault < 4; fault++)
        task_step(second);
    task_map(first, 0, 6, READ_WRITE, NULL, 0);
    rig_settle();
    CHECK_EQUAL(second->result, MM_FAULT_DONE);
    rig_stop();
}

/* ---- Several CPUs ---- */

Test(mm_cpus, stores_through_stale_entries_are_not_lost)
{
    const struct mm_config config = {.frames = 12, .pool = 4, .cluster = 8, .clean = true, .audit = true};

    rig_start((struct rig_setup){config, .slots = 128, .lazy_flush = true});
    struct task *task = task_with(24);
    struct object *file = file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, BYTES(4));
    task_map(task, 20, 4, READ_WRITE | MM_SHARED, file, 0);
    for (uint32_t round = 0; round < 6; round++) {
        task_write(task, 0, 24);
        task_sync(task, file);
        task_write(task, 16, 8);
        struct task *child = task_fork(task);
        task_write(task, 14, 4);
        task_read(child, 0, 24);
        task_exit(child);
        task_write(task, 0, 8);
        task_advise(task, 0, 4, round % 2 ? MM_ADVISE_FREE : MM_ADVISE_DONTNEED);
        task_protect(task, 4, 2, MM_READ);
        task_protect(task, 4, 2, READ_WRITE);
        rig_tick(task);
    }
    CHECK(rig.racing_writes > 50);
    rig_stop();
}

Test(mm_cpus, another_cpu_advances_the_time_of_its_task_and_not_that_of_the_pager)
{
    rig_start((struct rig_setup){.config = {.frames = 32, .pool = 30, .params.tau = 2}, .slots = 64, .daemon = true});
    struct task *running = task_with(1), *idle = task_with(1);

    task_write(running, 0, 1);
    task_write(idle, 0, 1);
    for (int tick = 0; tick < 6; tick++)
        mm_ran(running->space);
    CHECK(mm_space_usage(running->space).working_set == 0 && mm_space_usage(idle->space).working_set == 1);
    CHECK_EQUAL(TOTAL(pgsteal), 0);
    rig_stop();
}

/* ---- Execute permission ---- */

Test(mm_execute, follows_the_mapping_through_mprotect_eviction_and_fork)
{
    rig_start((struct rig_setup){.config.frames = 8, .slots = 16, .no_execute = true});
    struct task *task = task_with(1);

    task_map(task, 1, 1, MM_EXECUTE, rig_file(1, true), 0);
    task_write(task, 0, 1);
    CHECK(task_execute(task, 0) == MM_FAULT_FORBIDDEN && task_execute(task, 1) == MM_FAULT_DONE);
    task_protect(task, 0, 1, MM_WRITE | MM_EXECUTE);
    task_protect(task, 1, 1, MM_READ);
    CHECK(task_execute(task, 0) == MM_FAULT_DONE && task_execute(task, 1) == MM_FAULT_FORBIDDEN);
    page_out(task, 0, 1);
    CHECK_EQUAL(task_execute(task_fork(task), 0), MM_FAULT_DONE);
    task_write(task, 0, 1);
    CHECK_EQUAL(task_execute(task, 0), MM_FAULT_DONE);
    task_protect(task, 0, 1, READ_WRITE);
    CHECK_EQUAL(task_execute(task, 0), MM_FAULT_FORBIDDEN);
    rig_stop();
}
