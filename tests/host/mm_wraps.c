/* Page ids and tickets are 32 bits wide, and a long run takes them past their end. */
#include "mm/records/state.h"
#include "tests/host/mm_rig.h"

static struct {
    mm_page_id_t latest;
    uint32_t freed;
} ids;

static void note_reference(mm_page_id_t page, bool write)
{
    (void)write;
    ids.latest = page;
}

static void note_free(mm_page_id_t page)
{
    ids.freed += page != 0;
}

Test(mm_wraps, pages_made_across_the_wrap_have_ids_of_their_own_and_none_is_zero)
{
    const struct mm_config config = {.frames = 8, .window = 6, .on_reference = note_reference, .on_free = note_free};
    mm_page_id_t seen[24];

    rig_start((struct rig_setup){config, .slots = 64});
    struct task *task = task_with(24);
    mm.last_page_id = UINT32_MAX - 12;
    for (uint32_t page = 0; page < 24; page++) {
        task_touch(task, page, page % 2);
        seen[page] = ids.latest;
        CHECK(seen[page] != 0);
        for (uint32_t other = 0; other < page; other++)
            CHECK(seen[other] != seen[page]);
    }
    task_exit(task);
    CHECK_EQUAL(ids.freed, 24);
    rig_stop();
}

Test(mm_wraps, the_oldest_instruction_goes_first_across_the_wrap_of_tickets)
{
    const uint32_t wraps[] = {INT32_MAX, UINT32_MAX};

    for (uint32_t seed = 0; seed < 8; seed++) {
        rig_start((struct rig_setup){.config.frames = 6, .slots = 64, .delayed = true, .fair = true, .seed = seed});
        while (rig.task_count < 4)
            task_write(task_with(6), 0, 6);
        task_write(task_with(6), 0, 6);
        mm.last_ticket = wraps[seed % 2] - seed / 2;
        for (size_t i = 0; i < 4; i++) {
            task_begin(rig.tasks[i], (struct instruction){6, {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}});
            task_step(rig.tasks[i]);
        }
        rig_settle();
        for (size_t i = 1; i < 4; i++)
            CHECK(rig.tasks[i]->result == MM_FAULT_DONE && rig.tasks[i - 1]->ended_at < rig.tasks[i]->ended_at);
        rig_stop();
    }
}
