/* MM_ADVISE_FREE and MM_ADVISE_DONTFORK. The model allows a freed page to stay, so these ask that it goes. */
#include "tests/host/mm_rig.h"

static struct task *start_with(uint32_t pages)
{
    rig_start((struct rig_setup){.config = {.frames = 8, .audit = true}, .slots = 64, .delayed = true});
    return task_with(pages);
}

Test(mm_advice, freed_pages_cost_no_write_and_no_slot_unless_they_are_written_again)
{
    struct task *task = start_with(16);

    task_write(task, 0, 16);
    task_advise(task, 0, 16, MM_ADVISE_FREE);
    rig_drain();
    const uint64_t written = TOTAL(pswpout);
    task_write(task, 14, 1);
    task_read(task, 15, 1);
    task_advise(task, 0, 16, MM_ADVISE_PAGEOUT);
    rig_drain();
    CHECK(TOTAL(pswpout) == written + 1 && mm_usage().slots_used == 1 && mm_usage().committed == 1);
    task_read(task, 0, 16);
    rig_stop();
}

Test(mm_advice, a_page_that_one_sharer_frees_stays_whole_for_the_other)
{
    struct task *parent = start_with(12);

    task_write(parent, 0, 12);
    struct task *child = task_fork(parent);
    task_advise(child, 0, 12, MM_ADVISE_FREE);
    task_write(task_with(16), 0, 16);
    task_read(parent, 0, 12);
    task_read(child, 0, 12);
    rig_stop();
}

Test(mm_advice, a_child_does_not_get_what_is_kept_from_it)
{
    struct task *parent = start_with(4);

    task_write(parent, 0, 4);
    task_advise(parent, 1, 3, MM_ADVISE_DONTFORK);
    task_advise(parent, 3, 1, MM_ADVISE_DOFORK);
    struct task *child = task_fork(parent);
    for (uint32_t page = 0; page < 4; page++)
        CHECK_EQUAL(task_touch(child, page, false), page % 3 ? MM_FAULT_UNMAPPED : MM_FAULT_DONE);
    task_write(parent, 1, 2);
    CHECK(OWN(parent, pgfault) == 4 && TOTAL(pgcopy) == 0);
    rig_stop();
}
