/*
 * Injected failures: the Nth allocation, read or write of one scenario fails, for every N.
 *
 * The rig checks that each call either works or changes nothing, that no data is wrong, and that nothing leaks.
 */
#include "tests/host/mm_rig.h"

enum { SPAN = 48, ANONYMOUS = 24, FILE_AT = 24, SHARED_AT = 32, MOVED_TO = 38 };

/* A failure comes once, so every step must work at its second try. */
#define RETRY(step) CHECK((step) || (step))

static void touch_all(struct task *task, uint32_t page, uint32_t pages, bool write)
{
    for (uint32_t i = 0; i < pages; i++) {
        RETRY(task_touch(task, page + i, write) == MM_FAULT_DONE);
        if (i % 8 == 7)
            rig_tick(task);
    }
}

static struct task *load_parent(void)
{
    struct task *parent = NULL;
    struct object *file = NULL, *in_place = NULL;

    RETRY((parent = task_create()) != NULL);
    RETRY((file = rig_file(4, false)) != NULL);
    RETRY((in_place = rig_file(4, true)) != NULL);
    RETRY(task_map(parent, 0, SPAN, READ_WRITE, NULL, 0) == MM_OK);
    RETRY(task_map(parent, FILE_AT, 4, READ_WRITE, file, 0) == MM_OK);
    RETRY(task_map(parent, FILE_AT + 4, 4, READ_WRITE, in_place, 0) == MM_OK);
    RETRY(task_map(parent, SHARED_AT, 4, READ_WRITE | MM_SHARED, NULL, 0) == MM_OK);
    task_advise(parent, FILE_AT, 2, MM_ADVISE_WILLNEED);
    touch_all(parent, FILE_AT, 8, false);
    touch_all(parent, 0, ANONYMOUS, true);
    touch_all(parent, SHARED_AT, 4, true);
    return parent;
}

static void scenario(void)
{
    struct task *parent = load_parent(), *child = NULL;

    RETRY((child = task_fork(parent)) != NULL);
    touch_all(child, 8, ANONYMOUS + 4, true);
    RETRY(task_unmap(parent, 4, 6) == MM_OK);
    RETRY(task_protect(child, 2, 3, MM_READ) == MM_OK);
    RETRY(task_lock(parent, 1, 2, true) == MM_OK);
    RETRY(task_remap(child, 12, 4, MOVED_TO, 6) == MM_OK);
    RETRY(task_advise(parent, 14, 4, MM_ADVISE_SEQUENTIAL) == MM_OK);
    touch_all(parent, 10, ANONYMOUS + 2, false);
    touch_all(parent, 0, 4, true);
    task_advise(child, 16, 8, MM_ADVISE_PAGEOUT);
    task_verify(parent, SPAN);
    task_exit(parent);
    touch_all(child, 0, 12, false);
    touch_all(child, 16, SPAN - 16, false);
}

static bool called(struct task *task, struct call call)
{
    return task_call(task, call) == MM_FAULT_DONE;
}

static void write_through_pin(struct task *task, struct call call)
{
    RETRY(called(task, call));
    pin_write(task->pin);
    pin_release(task->pin);
}

static void file_scenario(void)
{
    struct task *task = NULL, *thread = NULL, *child = NULL;
    struct object *data = NULL, *scratch = NULL;

    RETRY((task = task_create()) != NULL);
    RETRY((thread = task_thread(task)) != NULL);
    RETRY((data = file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, BYTES(20))) != NULL);
    RETRY((scratch = file_open(SOURCE_DEVICE, MM_FILE_WRITE_TO_SWAP, BYTES(4))) != NULL);
    RETRY(task_map(task, 0, 24, READ_WRITE | MM_SHARED, data, 0) == MM_OK);
    RETRY(task_map(task, 24, 4, READ_WRITE | MM_SHARED, scratch, 0) == MM_OK);
    RETRY(task_map(task, 28, 4, READ_WRITE, data, 0) == MM_OK);
    touch_all(task, 0, 20, true);
    touch_all(thread, 24, 8, true);
    write_through_pin(thread, (struct call){CALL_FILE_PIN, data, .access = {1, STORE}});
    RETRY(task_sync(task, data));
    RETRY(called(task, (struct call){CALL_PIN, .access = {29, STORE}}));
    RETRY((child = task_fork(task)) != NULL);
    pin_release(task->pin);
    RETRY(task_resize(child, data, BYTES(6) + 100) == MM_FAULT_DONE);
    RETRY(task_resize(child, scratch, BYTES(1) + 100) == MM_FAULT_DONE);
    RETRY(task_resize(thread, data, BYTES(24)) == MM_FAULT_DONE);
    RETRY(task_resize(thread, scratch, BYTES(40)) == MM_FAULT_DONE);
    write_through_pin(child, (struct call){CALL_FILE_PIN, scratch, .access = {39, STORE}});
    touch_all(child, 4, 8, true);
    touch_all(child, 0, 32, false);
    RETRY(task_sync(task, data));
}

/* False once the scenario no longer gets as far as the failure. */
static bool run_with_failure(void (*steps)(void), struct rig_setup setup)
{
    if (!rig_start(setup))
        return true;
    steps();
    rig_drain();
    const bool read_failed = setup.fail_read && rig.reads >= setup.fail_read;
    const bool write_failed = setup.fail_write && rig.writes >= setup.fail_write;
    const bool file_read_failed = setup.fail_file_read && rig.file_reads >= setup.fail_file_read;
    const bool reached =
        rig_allocation_failed(0) || read_failed || write_failed || file_read_failed || rig.lost_file_writes;
    CHECK_EQUAL(TOTAL(file_read_errors), file_read_failed);
    CHECK_EQUAL(TOTAL(swap_read_errors), read_failed);
    CHECK_EQUAL(TOTAL(swap_write_errors), write_failed);
    CHECK_EQUAL(TOTAL(slots_retired) > 0, write_failed);
    rig_stop();
    return reached;
}

enum failure { ALLOCATION, READ, WRITE, FILE_READ, FILE_WRITE };

static void fail_in_turn(void (*steps)(void), struct rig_setup setup, enum failure failure)
{
    uint64_t *const nth[] = {&setup.fail_allocation, &setup.fail_read, &setup.fail_write, &setup.fail_file_read,
                             &setup.fail_file_write};

    for (*nth[failure] = 1; run_with_failure(steps, setup);)
        ++*nth[failure];
    cr_assert_gt(*nth[failure], 10, "the scenario has too few of them");
}

static void fail_each(enum failure failure)
{
    const struct rig_setup setups[] = {
        {.config = {.frames = 12}, .slots = 96, .base = 256 - MOVED_TO},
        {.config = {.frames = 16, .pool = 3, .readahead = 4, .cluster = 8, .clean = true, .audit = true},
         .slots = 96,
         .base = 64 * 256 - 10,
         .delayed = true,
         .depth = 2},
        {.config = {.frames = 20, .pool = 2, .cluster = 32, .alloc = MM_ALLOC_WS, .policy = rig_policy("clock-pro")},
         .slots = 64,
         .delayed = true},
    };

    for (size_t i = 0; i < sizeof setups / sizeof *setups; i++)
        fail_in_turn(scenario, setups[i], failure);
}

static void fail_each_with_files(enum failure failure)
{
    const struct mm_config eager = {.frames = 16, .pool = 3, .readahead = 4, .cluster = 2, .writeback_ticks = 1};

    fail_in_turn(file_scenario, (struct rig_setup){.config.frames = 12, .slots = 32}, failure);
    fail_in_turn(file_scenario, (struct rig_setup){eager, .slots = 32, .depth = 2, .slow_files = true}, failure);
}

Test(mm_inject, every_allocation_for_files_pins_and_threads_may_fail)
{
    fail_each_with_files(ALLOCATION);
}

Test(mm_inject, every_read_of_a_file_may_fail)
{
    fail_each_with_files(FILE_READ);
}

Test(mm_inject, every_write_of_a_file_may_fail)
{
    fail_each_with_files(FILE_WRITE);
}

Test(mm_inject, every_allocation_may_fail)
{
    fail_each(ALLOCATION);
}

Test(mm_inject, every_read_may_fail)
{
    fail_each(READ);
}

Test(mm_inject, every_write_may_fail)
{
    fail_each(WRITE);
}

Test(mm_inject, a_growing_set_may_fail_to_get_seats)
{
    for (uint64_t nth = 1; nth < 8; nth++) {
        rig_start((struct rig_setup){.config = {.frames = 160, .alloc = MM_ALLOC_EQUAL, .policy = rig_policy("car")}});
        struct task *task = task_with(140);
        rig.skip_audits = true;
        task_write(task, 0, 64);
        rig.skip_audits = false;
        mmu.fail_at = mmu.allocations + nth;
        touch_all(task, 64, 76, true);
        task_read(task, 60, 10);
        rig_stop();
    }
}

Test(mm_inject, a_bad_slot_harms_only_its_own_page)
{
    rig_start(
        (struct rig_setup){.config = {.frames = 32, .readahead = 8, .cluster = 32}, .slots = 64, .delayed = true});
    struct task *task = task_with(16);
    task_write(task, 0, 16);
    task_advise(task, 0, 16, MM_ADVISE_PAGEOUT);
    task_advise(task, 0, 16, MM_ADVISE_SEQUENTIAL);
    rig_drain();
    rig.bad_slot = 3;
    for (uint32_t page = 0; page < 16; page++)
        CHECK_EQUAL(task_touch(task, page, false), page == 3 ? MM_FAULT_READ_FAILED : MM_FAULT_DONE);
    rig_stop();
}

Test(mm_inject, a_failed_write_keeps_its_page_and_retires_its_slot)
{
    rig_start((struct rig_setup){.config.frames = 16, .slots = 8, .fail_write = 1});
    struct task *task = task_with(1);
    const uint32_t capacity = mm_usage().capacity;
    task_write(task, 0, 1);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    CHECK(task_is_resident(task, 0) && TOTAL(pswpout) == 0 && TOTAL(slots_retired) == 1);
    CHECK_EQUAL(mm_usage().capacity, capacity - 1);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    CHECK(!task_is_resident(task, 0) && TOTAL(pswpout) == 1);
    task_read(task, 0, 1);
    rig_stop();
}
