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

/* False once the scenario no longer gets as far as the failure. */
static bool run_with_failure(struct rig_setup setup)
{
    if (!rig_start(setup))
        return true;
    scenario();
    rig_drain();
    const bool read_failed = setup.fail_read && rig.reads >= setup.fail_read;
    const bool write_failed = setup.fail_write && rig.writes >= setup.fail_write;
    const bool reached = rig_allocation_failed(0) || read_failed || write_failed;
    CHECK_EQUAL(TOTAL(swap_read_errors), read_failed);
    CHECK_EQUAL(TOTAL(swap_write_errors), write_failed);
    CHECK_EQUAL(TOTAL(slots_retired) > 0, write_failed);
    rig_stop();
    return reached;
}

enum failure { ALLOCATION, READ, WRITE };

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

    for (size_t i = 0; i < sizeof setups / sizeof *setups; i++) {
        struct rig_setup setup = setups[i];
        uint64_t *const nth[] = {&setup.fail_allocation, &setup.fail_read, &setup.fail_write};
        for (*nth[failure] = 1; run_with_failure(setup);)
            ++*nth[failure];
        cr_assert_gt(*nth[failure], 10, "the scenario has too few of them");
        cr_log_info("setup %zu: %llu failures", i, (unsigned long long)*nth[failure] - 1);
    }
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
