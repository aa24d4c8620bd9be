/* Cases that the model test seldom or never comes upon. */
#include "tests/host/mm_rig.h"

static struct task *start_slow(struct mm_config config, uint32_t pages)
{
    rig_start((struct rig_setup){config, .slots = 256, .delayed = true, .slow_files = true, .fair = true});
    return task_with(pages);
}

static void begin_fault(struct task *task, uint32_t page)
{
    task_begin(task, (struct instruction){1, {{page, LOAD}}});
    task_step(task);
}

static struct object *map_disk_file(struct task *task, uint32_t page, uint32_t pages)
{
    struct object *file = file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, BYTES(pages));

    task_map(task, page, pages, READ_WRITE | MM_SHARED, file, 0);
    return file;
}

static void check_that_it_needs_a_part(struct mm_config config)
{
    config.frames = 8;
    config.policy = rig_policy("clock");
    CHECK_EQUAL(mm_init_with(&config, (struct mm_parts){0}), MM_INVALID);
    CHECK_EQUAL((mm_init)(&config), MM_OK);
    mm_shutdown();
}

Test(mm_corners, a_link_that_lacks_a_part_refuses_a_config_that_needs_it)
{
    check_that_it_needs_a_part((struct mm_config){.audit = true});
    check_that_it_needs_a_part((struct mm_config){.alloc = MM_ALLOC_EQUAL});
    check_that_it_needs_a_part((struct mm_config){.load_control = true});
    CHECK_EQUAL(mmu.allocated, 0);
}

Test(mm_corners, a_mapping_grows_in_place_with_its_lock)
{
    struct task *task = start_slow((struct mm_config){.frames = 16}, 2);

    CHECK_EQUAL(task_remap(task, 0, 2, 0, 4), MM_OK);
    task_lock(task, 0, 4, true);
    CHECK_EQUAL(task_remap(task, 0, 4, 0, 8), MM_OK);
    CHECK_EQUAL(task_remap(task, 0, 8, 0, 9), MM_LOCK_LIMIT);
    task_write(task, 0, 8);
    task_write(task_with(32), 0, 32);
    task_read(task, 0, 8);
    rig_stop();
}

Test(mm_corners, a_failed_transfer_of_a_page_that_is_gone_harms_nobody)
{
    for (int write = 0; write <= 1; write++) {
        struct task *task = start_slow((struct mm_config){.frames = 8}, 1), *other = task_thread(task);
        struct object *file = map_disk_file(task, 0, 2);
        rig.setup.fail_file_read = !write;
        rig.setup.fail_file_write = write;
        write ? task_write(task, 1, 1) : begin_fault(other, 1);
        file_evict(file, 0, 2);
        task_begin_call(task, (struct call){CALL_RESIZE, file, .bytes = BYTES(1)});
        struct task *syncer = task_thread(task);
        CHECK(task_sync(syncer, file));
        CHECK(TOTAL(file_read_errors) + TOTAL(file_write_errors) == 1 && mm_usage().frames_used == 0);
        rig_stop();
    }
}

Test(mm_corners, a_resize_may_follow_one_that_was_given_up)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1);
    struct object *file = map_disk_file(task, 0, 2);

    task_write(task, 1, 1);
    file_evict(file, 0, 2);
    CHECK_EQUAL(mm_file_resize(task->thread, file->file, BYTES(1)), MM_FAULT_WAIT);
    mm_thread_abandon(task->thread);
    CHECK_EQUAL(mm_file_resize(task->thread, file->file, BYTES(2)), MM_FAULT_WAIT);
    rig_drain();
    CHECK_EQUAL(mm_thread_resume(task->thread), MM_FAULT_DONE);
    CHECK_EQUAL(mm_file_page_state(file->file, 1), MM_FILE_PAGE_SOURCE);
    rig_stop();
}

Test(mm_corners, a_scratch_file_may_shrink_into_a_page_that_is_being_read)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1), *reader = task_thread(task);
    struct object *file = file_open(SOURCE_DEVICE, MM_FILE_WRITE_TO_SWAP, BYTES(1));

    task_map(task, 0, 1, MM_READ, file, 0);
    begin_fault(reader, 0);
    CHECK(task_resize(task, file, 100) == MM_FAULT_DONE && reader->result == MM_FAULT_DONE);
    rig_stop();
}

Test(mm_corners, a_sync_waits_for_the_write_that_follows_one_under_way)
{
    for (uint32_t seed = 0; seed < 4; seed++) {
        rig_start((struct rig_setup){.config.frames = 8, .slow_files = true, .seed = seed});
        struct task *task = task_create();
        struct object *file = map_disk_file(task, 0, 1);
        task_write(task, 0, 1);
        file_evict(file, 0, 1);
        task_write(task, 0, 1);
        CHECK(task_sync(task, file) && rig.file_writes == 2 && rig.pending == 0);
        rig_stop();
    }
}

Test(mm_corners, the_daemon_writes_back_a_large_memory_over_several_ticks)
{
    struct task *task = start_slow((struct mm_config){.frames = 600, .cluster = 32, .writeback_ticks = 1}, 1);

    rig.skip_audits = true;
    map_disk_file(task, 0, 400);
    task_write(task, 0, 400);
    for (int tick = 0; tick < 3; tick++)
        rig_tick(NULL);
    rig_drain();
    CHECK_EQUAL(TOTAL(pgfileout), 400);
    rig_stop();
}

Test(mm_corners, without_direct_reclaim_the_daemon_drops_what_was_read_ahead_in_vain)
{
    const struct mm_config config = {.frames = 400, .readahead = 4, .daemon_only = true};
    struct task *task = start_slow(config, 1);

    rig.skip_audits = true;
    map_disk_file(task, 0, 400);
    task_advise(task, 0, 400, MM_ADVISE_SEQUENTIAL);
    for (uint32_t page = 0; page < 400; page += 20)
        task_read(task, page, 1);
    rig_daemon();
    CHECK(TOTAL(file_ra_miss) >= 20 && TOTAL(pgsteal_daemon) == TOTAL(pgsteal));
    rig_stop();
}

Test(mm_corners, read_ahead_does_not_map_a_page_for_a_sharer_that_may_not_read_it)
{
    struct task *parent = start_slow((struct mm_config){.frames = 64, .readahead = 8}, 16);

    task_write(parent, 0, 16);
    task_advise(parent, 0, 16, MM_ADVISE_PAGEOUT);
    rig_drain();
    struct task *child = task_fork(parent);
    task_protect(child, 0, 16, 0);
    task_read(parent, 0, 16);
    CHECK_BETWEEN(TOTAL(swap_ra), 10, 15);
    for (uint32_t page = 0; page < 16; page++)
        CHECK_EQUAL(task_touch(child, page, false), MM_FAULT_FORBIDDEN);
    rig_stop();
}

Test(mm_corners, an_instruction_on_seven_pages_ends_though_the_window_has_six)
{
    const struct mm_config config = {.frames = 16, .window = MM_MIN_WINDOW, .policy = rig_policy("lru")};
    struct instruction enter = {.count = MM_MOST_INSTRUCTION_PAGES};
    struct task *task = start_slow(config, 8);

    for (uint32_t page = 0; page < enter.count; page++)
        enter.access[page] = (struct access){page, STORE};
    CHECK_EQUAL(task_run(task, enter), MM_FAULT_DONE);
    task_read(task, 7, 1);
    rig_stop();
}

Test(mm_corners, a_thread_may_hold_a_page_that_has_lost_its_frame_and_its_address)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1), *reader = task_thread(task);

    task_write(task, 0, 1);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    rig_drain();
    rig.setup.fail_read = 1;
    begin_fault(reader, 0);
    rig_drain();
    task_unmap(task, 0, 1);
    rig_settle();
    CHECK(reader->result != MM_FAULT_DONE && mm_usage().slots_used == 0);
    rig_stop();
}

Test(mm_corners, metadata_may_run_out_for_a_page_in_place_a_tail_and_a_dropped_page_of_zeros)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1);
    struct object *file = file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, BYTES(1));

    task_read(task, 0, 1);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    uint64_t nth = 0;
    do
        mmu.fail_at = mmu.allocations + ++nth;
    while (!task_fork(task));
    task_map(task, 300, 1, MM_READ, rig_file(1, true), 0);
    mmu.fail_at = mmu.allocations + 1;
    CHECK_EQUAL(task_touch(task, 300, false), MM_FAULT_NO_MEMORY);
    mmu.fail_at = mmu.allocations + 1;
    CHECK_EQUAL(task_resize(task, file, 100), MM_FAULT_NO_MEMORY);
    rig_stop();
}

Test(mm_corners, a_space_may_be_mapped_to_its_top_and_have_no_hole_at_its_bottom)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, RIG_PAGES);
    mm_addr_t found;

    task_map(task, RIG_PAGES - 1, 1, READ_WRITE | MM_SHARED, NULL, 0);
    task_write(task, RIG_PAGES - 2, 2);
    task_read(task_fork(task), RIG_PAGES - 2, 2);
    task_unmap(task, 0, 2);
    CHECK_EQUAL(mm_find_free(task->space, rig_range(0, 64), 3, &found), MM_NO_MEMORY);
    rig_stop();
}

Test(mm_corners, inspect_shows_a_page_that_only_its_file_has)
{
    struct task *task = start_slow((struct mm_config){.frames = 8}, 1);
    struct pin *pin = task_pin_file(task, rig_file(1, false), 0, false);
    struct mm_seat_view view;

    CHECK(mm_inspect_seat(NULL, 0, &view) && !view.owner && view.frame.number == pin->claim.frame.number);
    rig_stop();
}

/* As in a simulator. */
Test(mm_corners, frames_without_bytes_are_copied_and_poisoned_as_nothing)
{
    struct mm_tables *tables[] = {mmu_tables_create(), mmu_tables_create()};
    struct mm_pin pin;

    CHECK_EQUAL(mm_init(&(struct mm_config){.frames = 16, .policy = rig_policy("clock"), .audit = true}), MM_OK);
    struct mm_space *parent = mm_space_create(tables[0], mm_addr(BYTES(2)), NULL);
    struct mm_space *child = mm_space_create(tables[1], mm_addr(BYTES(2)), NULL);
    CHECK_EQUAL(mm_map(parent, mm_range(0, 2), READ_WRITE, NULL, 0), MM_OK);
    CHECK_EQUAL(mm_pin(mm_space_thread(parent), mm_addr(0), MM_ACCESS_WRITE, &pin), MM_FAULT_DONE);
    CHECK_EQUAL(mm_fault(parent, mm_addr(BYTES(1)), MM_ACCESS_WRITE), MM_FAULT_DONE);
    CHECK_EQUAL(mm_space_fork(child, parent), MM_OK);
    for (uintptr_t page = 0; page < 2; page++)
        CHECK_EQUAL(mm_fault(child, mm_addr(BYTES(page)), MM_ACCESS_WRITE), MM_FAULT_DONE);
    CHECK_EQUAL(mm_usage().frames_used, 4);
    mm_unpin(&pin, true);
    mm_space_destroy(parent);
    mm_space_destroy(child);
    mm_shutdown();
    mmu_tables_destroy(tables[0]);
    mmu_tables_destroy(tables[1]);
}
