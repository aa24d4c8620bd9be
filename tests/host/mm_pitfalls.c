/* Faults that other kernels have shipped, as far as the simulated MMU can show them. The rig checks all data. */
#include <string.h>

#include "tests/host/mm_rig.h"

static struct task *start_with(uint32_t frames, uint32_t slots, uint32_t pages)
{
    rig_start((struct rig_setup){.config = {.frames = frames, .audit = true}, .slots = slots});
    return task_with(pages);
}

static void evict(struct task *task, uint32_t page, uint32_t pages)
{
    task_advise(task, page, pages, MM_ADVISE_PAGEOUT);
    rig_drain();
    CHECK(!task_is_resident(task, page));
}

Test(mm_pitfalls, a_cleared_accessed_bit_is_set_again)
{
    struct task *task = start_with(3, 16, 8);

    task_read(task, 0, 4); /* the hand clears all bits, and takes page 0 */
    task_read(task, 1, 1);
    task_read(task, 4, 1);
    CHECK(task_is_resident(task, 1) && !task_is_resident(task, 2));
    rig_stop();
}

Test(mm_pitfalls, a_page_that_was_cleaned_in_use_can_become_dirty_again)
{
    rig_start((struct rig_setup){.config = {.frames = 4, .clean = true}, .slots = 16});
    struct task *task = task_with(8);

    task_write(task, 0, 5);
    rig_tick(NULL);
    CHECK_EQUAL(TOTAL(pgclean), 1);
    task_write(task, 1, 4);
    evict(task, 0, 8);
    CHECK(TOTAL(pswpout) == 6 && TOTAL(pgsteal_precleaned) == 0);
    task_read(task, 0, 5);
    rig_stop();
}

Test(mm_pitfalls, no_mapping_outlives_an_eviction)
{
    struct task *task = start_with(1, 16, 2);
    mm_frame_t frame;

    task_write(task, 0, 1);
    struct task *child = task_fork(task);
    task_read(child, 0, 1);
    task_write(task, 1, 1);
    CHECK(!mmu_access(task->tables, rig_range(0, 1).start, false, &frame));
    CHECK(!mmu_access(child->tables, rig_range(0, 1).start, false, &frame));
    task_read(child, 0, 1);
    rig_stop();
}

Test(mm_pitfalls, only_the_victims_own_dirty_bit_decides_on_a_write)
{
    for (int dirty = 0; dirty <= 1; dirty++) {
        struct task *task = start_with(4, 16, 8);
        for (uint32_t page = 0; page < 4; page++)
            task_touch(task, page, (page == 0) == dirty);
        task_read(task, 4, 1);
        CHECK(!task_is_resident(task, 0));
        CHECK_EQUAL(TOTAL(pswpout), dirty);
        task_read(task, 0, 4);
        rig_stop();
    }
}

Test(mm_pitfalls, a_clean_page_keeps_its_slot_and_is_not_taken_for_zeros_or_its_file)
{
    struct task *task = start_with(8, 16, 1);

    task_map(task, 1, 1, READ_WRITE, rig_file(1, false), 0);
    task_write(task, 0, 2);
    for (int round = 0; round < 3; round++) {
        evict(task, 0, 2);
        task_read(task, 0, 2);
    }
    CHECK(TOTAL(pswpout) == 2 && TOTAL(pswpin) == 6 && TOTAL(pgsteal_clean) == 4);
    rig_stop();
}

Test(mm_pitfalls, a_clean_file_page_is_dropped_not_swapped)
{
    struct task *task = start_with(4, 16, 1);

    task_map(task, 0, 12, MM_READ, rig_file(12, false), 0);
    task_read(task, 0, 12);
    task_read(task, 0, 12);
    CHECK(TOTAL(pgfilein) == 24 && TOTAL(pswpout) == 0 && mm_usage().slots_used == 0);
    rig_stop();
}

Test(mm_pitfalls, equal_frames_give_different_victims)
{
    struct task *task = start_with(8, 16, 16);

    task_read(task, 0, 16);
    for (uint32_t page = 0; page < 16; page++)
        CHECK_EQUAL(task_is_resident(task, page), page >= 8);
    rig_stop();
}

Test(mm_pitfalls, frames_and_slots_come_back_after_unmap_discard_and_clear)
{
    struct task *task = start_with(8, 64, 48);

    task_write(task, 0, 48);
    task_unmap(task, 0, 16);
    CHECK(mm_usage().slots_used == 24 && mm_usage().frames_used == 8);
    task_advise(task, 32, 16, MM_ADVISE_DONTNEED);
    CHECK(mm_usage().slots_used == 16 && mm_usage().frames_used == 0);
    task_clear(task);
    CHECK_EQUAL(mm_usage().slots_used, 0);
    rig_stop();
}

Test(mm_pitfalls, copy_on_write_works_from_swap_even_in_one_frame)
{
    for (uint32_t frames = 1; frames <= 8; frames *= 2) {
        struct task *family[3] = {start_with(frames, 64, 4)};
        task_write(family[0], 0, 4);
        evict(family[0], 0, 4);
        family[1] = task_fork(family[0]);
        family[2] = task_fork(family[1]);
        task_read(family[1], 0, 1);
        CHECK_EQUAL(TOTAL(pgcopy), 0);
        for (size_t i = 0; i < 3; i++)
            task_write(family[i], 0, 4);
        CHECK_EQUAL(TOTAL(pgcopy), 8); /* the last sharer keeps the original */
        for (size_t i = 0; i < 3; i++)
            task_read(family[i], 0, 4);
        rig_stop();
    }
}

Test(mm_pitfalls, a_page_can_have_three_hundred_sharers)
{
    struct task *parent = start_with(8, 512, 1);

    rig.skip_audits = true;
    task_write(parent, 0, 1);
    while (rig.task_count <= 300)
        task_read(task_fork(parent), 0, 1);
    CHECK_EQUAL(mm_usage().frames_used, 1);
    for (size_t i = 1; i <= 280; i++)
        task_write(rig.tasks[i], 0, 1);
    for (size_t i = 0; i <= 300; i += 10)
        task_read(rig.tasks[i], 0, 1);
    mm_audit();
    rig_stop();
}

Test(mm_pitfalls, the_stated_capacity_works_and_one_page_more_is_refused)
{
    for (uint32_t pool = 0; pool <= 4; pool += 4) {
        rig_start((struct rig_setup){.config = {.frames = 16, .pool = pool}, .slots = 20, .delayed = pool});
        struct task *task = task_with(64), *bystander = task_with(8);
        const uint32_t rest = mm_usage().capacity - 8;
        task_write(bystander, 0, 8);
        task_write(task, 0, rest);
        CHECK_EQUAL(task_touch(task, rest, true), MM_FAULT_NO_MEMORY);
        task_write(bystander, 0, 8);
        task_write(task, 0, rest);
        CHECK(TOTAL(slots_reclaimed) > 0);
        task_exit(bystander);
        CHECK_EQUAL(mm_fault_resume(task->space), MM_FAULT_DONE);
        rig_stop();
    }
}

Test(mm_pitfalls, pages_that_were_only_read_need_no_swap)
{
    struct task *task = start_with(16, 0, 100);

    task_write(task, 0, 9);
    task_read(task, 0, 100);
    task_read(task, 0, 9);
    rig_stop();
}

static const struct instruction movsl = {6, {{0, false}, {1, false}, {2, false}, {3, false}, {4, true}, {5, true}}};

Test(mm_pitfalls, an_instruction_on_six_pages_ends_in_six_frames_and_is_refused_in_five)
{
    for (const struct mm_policy_class *const *policy = mm_policies; *policy; policy++) {
        for (uint32_t frames = 5; frames <= 6 && !((*policy)->needs & MM_NEEDS_FUTURE); frames++) {
            rig_start((struct rig_setup){.config = {.frames = frames, .policy = *policy}, .slots = 32});
            struct task *task = task_with(16);
            task_write(task, 0, 16);
            CHECK_EQUAL(task_run(task, movsl), frames == 6 ? MM_FAULT_DONE : MM_FAULT_TOO_FEW_FRAMES);
            rig_stop();
        }
    }
}

Test(mm_pitfalls, starved_instructions_do_not_rob_each_other_for_ever)
{
    for (uint32_t seed = 0; seed < 24; seed++) {
        rig_start((struct rig_setup){
            .config = {.frames = 6 + seed % 3, .pool = seed % 4}, .slots = 64, .delayed = true, .seed = seed});
        while (rig.task_count < 4)
            task_write(task_with(6), 2, 4);
        for (size_t i = 0; i < 4; i++) {
            struct task *task = rig.tasks[(i + seed / 12) * 3 % 4];
            task_begin(task,
                       (struct instruction){6, {{4, true}, {5, true}, {0, false}, {1, false}, {2, true}, {3, true}}});
            task_step(task);
        }
        rig_settle();
        for (size_t i = 0; i < 4; i++)
            CHECK_EQUAL(rig.tasks[i]->result, MM_FAULT_DONE);
        rig_stop();
    }
}

Test(mm_pitfalls, two_writers_of_one_page_both_end_in_one_frame)
{
    rig_start((struct rig_setup){.config.frames = 1, .slots = 8, .delayed = true});
    struct task *parent = task_with(1);

    task_write(parent, 0, 1);
    evict(parent, 0, 1);
    struct task *first = task_fork(parent), *second = task_fork(parent);
    task_begin(second, (struct instruction){1, {{0, true}}});
    task_step(second);
    task_write(first, 0, 1);
    CHECK_EQUAL(second->result, MM_FAULT_DONE);
    rig_stop();
}

Test(mm_pitfalls, a_forbidden_store_is_not_taken_for_an_absent_page)
{
    struct task *task = start_with(8, 16, 1);

    task_map(task, 1, 1, MM_READ, rig_file(1, false), 0);
    CHECK_EQUAL(task_touch(task, 1, true), MM_FAULT_FORBIDDEN);
    task_read(task, 1, 1);
    CHECK_EQUAL(task_touch(task, 1, true), MM_FAULT_FORBIDDEN);
    evict(task, 1, 1);
    CHECK_EQUAL(task_touch(task, 1, true), MM_FAULT_FORBIDDEN);
    CHECK(TOTAL(pgfault_invalid) == 3 && TOTAL(pgalloc) == 1);
    rig_stop();
}

static uint8_t *bytes_of(struct task *task, uint32_t page)
{
    mm_frame_t frame;

    CHECK(mmu_access(task->tables, rig_range(page, 1).start, false, &frame));
    return mm_port_frame_bytes(frame);
}

Test(mm_pitfalls, whole_pages_are_zeroed_and_copied)
{
    static const uint8_t zeros[MM_PAGE_SIZE];
    struct task *task = start_with(4, 16, 8);

    for (uint32_t page = 0; page < 8; page++) {
        task_read(task, page, 1);
        CHECK(memcmp(bytes_of(task, page), zeros, MM_PAGE_SIZE) == 0);
    }
    task_write(task, 0, 1);
    memset(bytes_of(task, 0) + 4, 'x', MM_PAGE_SIZE - 8);
    struct task *child = task_fork(task);
    task_advise(task, 1, 7, MM_ADVISE_DONTNEED);
    task_advise(child, 1, 7, MM_ADVISE_DONTNEED);
    task_write(child, 0, 1);
    CHECK(bytes_of(child, 0) != bytes_of(task, 0));
    CHECK(memcmp(bytes_of(child, 0) + 4, bytes_of(task, 0) + 4, MM_PAGE_SIZE - 8) == 0);
    rig_stop();
}

Test(mm_pitfalls, ticks_may_come_between_any_two_steps_of_a_fault)
{
    rig_start((struct rig_setup){.config = {.frames = 8, .pool = 2, .clean = true}, .slots = 32, .delayed = true});
    struct task *task = task_with(16);

    task_write(task, 0, 16);
    task_begin(task, movsl);
    for (int round = 0; task->instruction.count; round++) {
        CHECK(round < 100);
        rig_tick(task);
        if (!task->asleep)
            task_step(task);
        rig_tick(task);
        if (rig.pending)
            rig_finish_request(0);
    }
    CHECK_EQUAL(task->result, MM_FAULT_DONE);
    rig_stop();
}
