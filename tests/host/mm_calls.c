/* The calls of mm.h, one at a time: their refusals, their limits, and what they report. */
#include "tests/host/mm_rig.h"

static struct task *start_with(uint32_t frames, uint32_t pages)
{
    rig_start((struct rig_setup){.config.frames = frames, .slots = 256});
    return task_with(pages);
}

static void submit_nothing(struct mm_store *store, struct mm_request *request)
{
    (void)store, (void)request;
}

#define EXPECT_INVALID(...) CHECK_EQUAL(mm_init((&(struct mm_config){__VA_ARGS__})), MM_INVALID)

Test(mm_calls, init_refuses_a_config_that_makes_no_sense)
{
    const struct mm_policy_class *clock = rig_policy("clock"), no_victim = {.name = "none"};
    struct mm_store stores[] = {
        {8, 0, submit_nothing}, {8, MM_STORE_DEPTH + 1, submit_nothing}, {UINT32_MAX, 1, submit_nothing}, {8, 1, NULL}};

    EXPECT_INVALID(.frames = 0, .policy = clock);
    EXPECT_INVALID(.frames = UINT32_MAX, .policy = clock);
    EXPECT_INVALID(.frames = 4);
    EXPECT_INVALID(.frames = 4, .policy = &no_victim);
    EXPECT_INVALID(.frames = 4, .policy = rig_policy("opt"));
    EXPECT_INVALID(.frames = 4, .policy = clock, .pool = 4);
    EXPECT_INVALID(.frames = 4, .policy = clock, .alloc = MM_ALLOC_PFF + 1);
    EXPECT_INVALID(.frames = 4, .policy = clock, .window = MM_MAX_WINDOW + 1);
    EXPECT_INVALID(.frames = 4, .policy = clock, .params.aging_bits = 32);
    EXPECT_INVALID(.frames = 4, .policy = clock, .store = &stores[0]);
    EXPECT_INVALID(.frames = 4, .policy = clock, .store = &stores[1]);
    EXPECT_INVALID(.frames = 4, .policy = clock, .store = &stores[2]);
    EXPECT_INVALID(.frames = 4, .policy = clock, .store = &stores[3]);
    cr_expect_eq(mmu.allocated, 0);
}

Test(mm_calls, init_refuses_a_config_that_needs_a_missing_part)
{
    for (int need = 0; need < 6; need++) {
        struct mm_config config = {
            .audit = need == 0,
            .alloc = need == 1 ? MM_ALLOC_WS : MM_ALLOC_GLOBAL,
            .load_control = need == 2,
            .readahead = need == 3,
            .clean = need == 4,
            .writeback_ticks = need == 5,
        };
        config.frames = 4;
        config.policy = rig_policy("clock");
        CHECK_EQUAL(mm_init_with(&config, (struct mm_parts){0}), MM_INVALID);
        CHECK_EQUAL((mm_init)(&config), MM_OK);
        mm_shutdown();
    }
}

Test(mm_calls, a_range_that_is_empty_unaligned_or_too_high_is_refused)
{
    struct mm_space *space = start_with(16, 8)->space;
    const mm_range_t good = rig_range(0, 1);
    const mm_range_t ranges[] = {rig_range(0, 0),         mm_range(1, 1),        rig_range(RIG_PAGES, 1),
                                 rig_range(1, RIG_PAGES), mm_range(0, SIZE_MAX), mm_range(-(uintptr_t)MM_PAGE_SIZE, 2)};
    mm_addr_t found;

    for (const mm_range_t *bad = ranges; bad < ranges + sizeof ranges / sizeof *ranges; bad++) {
        CHECK_EQUAL(mm_map(space, *bad, MM_READ, NULL, 0), MM_INVALID);
        CHECK_EQUAL(mm_unmap(space, *bad), MM_INVALID);
        CHECK_EQUAL(mm_protect(space, *bad, MM_READ), MM_INVALID);
        CHECK_EQUAL(mm_advise(space, *bad, MM_ADVISE_DONTNEED), MM_INVALID);
        CHECK_EQUAL(mm_remap(space, *bad, good), MM_INVALID);
        CHECK_EQUAL(mm_remap(space, good, *bad), MM_INVALID);
        CHECK_EQUAL(mm_find_free(space, *bad, 1, &found), MM_INVALID);
        CHECK_EQUAL(mm_lock(space, *bad, true), MM_UNMAPPED);
        CHECK(!mm_is_free(space, *bad) && !mm_is_mapped(space, *bad));
    }
    rig_stop();
}

Test(mm_calls, other_senseless_arguments_are_refused)
{
    struct task *task = start_with(16, 8), *other = task_with(1);
    struct mm_space *smaller = mm_space_create(other->tables, rig_range(8, 0).start, NULL);
    mm_addr_t found;

    CHECK_EQUAL(mm_map(task->space, rig_range(0, 1), 16, NULL, 0), MM_INVALID);
    CHECK_EQUAL(mm_protect(task->space, rig_range(0, 1), MM_SHARED), MM_INVALID);
    CHECK_EQUAL(mm_advise(task->space, rig_range(0, 1), MM_ADVISE_DOFORK + 1), MM_INVALID);
    CHECK_EQUAL(mm_remap(task->space, rig_range(0, 2), rig_range(0, 1)), MM_INVALID);
    CHECK_EQUAL(mm_find_free(task->space, rig_range(0, 64), 0, &found), MM_INVALID);
    CHECK_EQUAL(mm_space_fork(other->space, task->space), MM_INVALID);
    CHECK_EQUAL(mm_space_fork(smaller, task->space), MM_INVALID);
    CHECK(!mm_space_create(other->tables, mm_addr(MM_PAGE_SIZE - 1), NULL));
    CHECK(!mm_file_create(&(struct mm_file_source){.pages = UINT32_MAX}));
    CHECK_EQUAL(mm_fault(task->space, mm_addr(UINTPTR_MAX), 0), MM_FAULT_UNMAPPED);
    mm_space_destroy(smaller);
    rig_stop();
}

static uint64_t free_page(struct task *task, uint32_t first, uint32_t span, uint32_t pages)
{
    mm_addr_t found = {0};

    if (mm_find_free(task->space, rig_range(first, span), pages, &found) != MM_OK)
        return UINT64_MAX;
    CHECK(mm_is_free(task->space, (mm_range_t){found, pages}));
    return found.value >> MM_PAGE_SHIFT;
}

Test(mm_calls, find_free_searches_downward_and_finds_every_hole)
{
    struct task *task = start_with(16, 8);

    CHECK_EQUAL(free_page(task, 0, 100, 10), 90);
    task_map(task, 90, 10, MM_READ, NULL, 0);
    CHECK_EQUAL(free_page(task, 0, 100, 5), 85);
    task_map(task, 10, 80, READ_WRITE, NULL, 0);
    CHECK_EQUAL(free_page(task, 0, 100, 2), 8);
    CHECK_EQUAL(free_page(task, 0, 100, 3), UINT64_MAX);
    CHECK_EQUAL(free_page(task, 9, 91, 2), UINT64_MAX);
    CHECK_EQUAL(free_page(task, 0, 120, 3), 117);
    task_unmap(task, 0, 8);
    task_unmap(task, 50, 4);
    CHECK_EQUAL(free_page(task, 0, 100, 4), 50);
    CHECK_EQUAL(free_page(task, 0, 100, 10), 0);
    rig_stop();
}

Test(mm_calls, a_space_has_at_most_the_stated_number_of_mappings)
{
    rig_start((struct rig_setup){.config.frames = 8, .base = 2 * MM_MAX_MAPPINGS});
    struct mm_space *space = task_with(4)->space;

    for (uintptr_t i = 1; i < MM_MAX_MAPPINGS; i++)
        CHECK_EQUAL(mm_map(space, mm_range((2 * i - 1) << MM_PAGE_SHIFT, 1), MM_READ, NULL, 0), MM_OK);
    CHECK_EQUAL(mm_map(space, rig_range(10, 1), MM_READ, NULL, 0), MM_NO_MEMORY);
    CHECK_EQUAL(mm_unmap(space, rig_range(1, 1)), MM_NO_MEMORY);
    CHECK(mm_is_mapped(space, rig_range(0, 4)));
    CHECK_EQUAL(mm_unmap(space, mm_range(MM_PAGE_SIZE, 1)), MM_OK);
    CHECK_EQUAL(mm_map(space, rig_range(10, 1), MM_READ, NULL, 0), MM_OK);
    rig.skip_audits = true;
    rig_stop();
}

static enum mm_cause cause_of(struct task *task, uint32_t page, bool write)
{
    const uint64_t faults = OWN(task, pgfault);

    task_touch(task, page, write);
    CHECK_EQUAL(OWN(task, pgfault), faults + 1);
    return mm_fault_cause(task->space);
}

Test(mm_calls, each_fault_is_counted_once_under_its_cause)
{
    rig_start((struct rig_setup){.config = {.frames = 16, .pool = 8}, .slots = 64, .delayed = true});
    struct task *task = task_with(32);

    task_map(task, 32, 2, MM_READ, rig_file(1, false), 0);
    CHECK_EQUAL(cause_of(task, 0, true), MM_CAUSE_ZERO);
    CHECK_EQUAL(cause_of(task, 32, false), MM_CAUSE_FILE);
    CHECK_EQUAL(cause_of(task, 33, false), MM_CAUSE_INVALID);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    CHECK_EQUAL(cause_of(task, 0, false), MM_CAUSE_POOL);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    rig_drain();
    CHECK_EQUAL(cause_of(task, 0, false), MM_CAUSE_SWAP);
    task_advise(task, 0, 1, MM_ADVISE_PAGEOUT);
    task_advise(task, 0, 1, MM_ADVISE_WILLNEED);
    CHECK(!task_is_resident(task, 0));
    CHECK_EQUAL(cause_of(task, 0, false), MM_CAUSE_INFLIGHT);
    struct task *child = task_fork(task);
    CHECK_EQUAL(cause_of(child, 0, false), MM_CAUSE_MINOR);
    CHECK_EQUAL(cause_of(child, 0, true), MM_CAUSE_COW);

    for (enum mm_cause cause = MM_CAUSE_ZERO; cause <= MM_CAUSE_INVALID; cause++)
        CHECK_EQUAL(rig_total(MM_COUNT_pgfault_zero + cause), 1);
    CHECK(TOTAL(pgmajfault) == 2 && TOTAL(workingset_refault) == 1 && TOTAL(pgprefetch) == 1);
    CHECK(TOTAL(pswpin) == 2 && TOTAL(pswpout) == 1 && TOTAL(pgfilein) == 1 && TOTAL(pgalloc) == 5);
    task_exit(child);
    CHECK_EQUAL(TOTAL(pgcopy), 1);
    rig_stop();
}

Test(mm_calls, usage_says_where_the_pages_are)
{
    struct task *task = start_with(16, 10);

    task_map(task, 10, 3, MM_READ, rig_file(3, false), 0);
    task_write(task, 0, 10);
    task_read(task, 10, 3);
    task_advise(task, 0, 4, MM_ADVISE_PAGEOUT);
    const struct mm_space_usage own = mm_space_usage(task->space);
    const struct mm_usage all = mm_usage();
    CHECK(own.pages == 13 && own.resident == 9 && own.working_set == 13 && own.quota == 16 && !own.suspended);
    CHECK(all.frames_used == 9 && all.file_frames == 3 && all.slots_used == 4 && all.transfers == 0);
    CHECK(all.capacity == 256 + 16 - MM_INSTRUCTION_PAGES && all.lock_limit == 8);
    task_exit(task);
    CHECK(mm_usage().peak_other_metadata >= all.other_metadata && mm_usage().other_metadata < all.other_metadata);
    rig_stop();
}

Test(mm_calls, a_file_page_is_resident_for_all_who_map_it)
{
    struct task *task = start_with(16, 1), *other = task_with(1);
    struct object *file = rig_file(2, false);

    task_map(task, 1, 3, MM_READ, file, 0);
    task_map(other, 5, 2, MM_READ | MM_SHARED, file, 0);
    task_map(other, 8, 1, MM_READ, rig_file(1, true), 0);
    task_read(other, 5, 1);
    CHECK(task_is_resident(task, 1) && task_is_resident(other, 8));
    for (uint32_t page = 0; page < 5; page++)
        CHECK_EQUAL(task_is_resident(task, page), page == 1);
    task_read(task, 1, 1);
    task_read(other, 8, 1);
    CHECK(TOTAL(pgfilein) == 1 && mm_usage().frames_used == 1);
    rig_stop();
}

Test(mm_calls, an_offset_near_the_top_does_not_wrap_into_the_file)
{
    struct task *task = start_with(16, 1);

    CHECK_EQUAL(mm_map(task->space, rig_range(8, 4), MM_READ, rig_file(4, false)->file, UINT32_MAX - 1), MM_OK);
    for (uint32_t page = 8; page < 12; page++)
        CHECK_EQUAL(mm_fault(task->space, rig_range(page, 1).start, 0), MM_FAULT_PAST_END);
    rig_stop();
}

Test(mm_calls, a_moved_page_takes_no_rights_from_what_was_there_before)
{
    struct task *task = start_with(16, 1);

    task_write(task, 0, 1);
    task_protect(task, 0, 1, MM_READ);
    task_map(task, 4, 1, MM_READ, rig_file(1, true), 0);
    task_read(task, 4, 1);
    task_protect(task, 4, 1, READ_WRITE);
    task_remap(task, 0, 1, 4, 1);
    CHECK_EQUAL(task_touch(task, 4, true), MM_FAULT_FORBIDDEN);
    rig_stop();
}

Test(mm_calls, locked_pages_stay_and_have_a_limit)
{
    struct task *task = start_with(16, 64);

    CHECK_EQUAL(task_lock(task, 0, 9, true), MM_LOCK_LIMIT);
    CHECK_EQUAL(task_lock(task, 0, 8, true), MM_OK);
    CHECK_EQUAL(task_lock(task, 4, 4, true), MM_OK);
    CHECK_EQUAL(task_remap(task, 0, 8, 100, 9), MM_LOCK_LIMIT);
    task_write(task, 0, 64);
    for (uint32_t page = 0; page < 8; page++)
        CHECK(task_is_resident(task, page));
    CHECK(TOTAL(pgspared) >= 8);
    task_lock(task, 0, 8, false);
    task_read(task, 8, 56);
    CHECK(!task_is_resident(task, 0));
    rig_stop();
}

Test(mm_calls, cold_pages_go_first_unless_used_again)
{
    struct task *task = start_with(8, 16);

    task_write(task, 0, 8);
    task_advise(task, 5, 3, MM_ADVISE_COLD);
    task_read(task, 6, 1);
    task_write(task, 8, 2);
    for (uint32_t page = 0; page < 10; page++)
        CHECK_EQUAL(task_is_resident(task, page), page != 5 && page != 7);
    rig_stop();
}

Test(mm_calls, willneed_fetches_up_to_half_of_the_frames)
{
    struct task *task = start_with(16, 32);

    task_write(task, 0, 32);
    task_advise(task, 0, 32, MM_ADVISE_PAGEOUT);
    CHECK_EQUAL(mm_usage().frames_used, 0);
    task_advise(task, 0, 32, MM_ADVISE_WILLNEED);
    CHECK(TOTAL(pgprefetch) == 8 && TOTAL(swap_reads) == 1);
    task_read(task, 0, 8);
    CHECK_EQUAL(TOTAL(pgfault), 32);
    rig_stop();
}

Test(mm_calls, inspect_shows_the_seats_the_bits_and_the_hand)
{
    struct task *task = start_with(3, 8);
    struct mm_seat_view view[3];

    task_write(task, 0, 2);
    CHECK(!mm_inspect_seat(task->space, 2, view));
    task_read(task, 2, 2);
    for (mm_seat_t seat = 0; seat < 3; seat++) {
        CHECK(mm_inspect_seat(task->space, seat, &view[seat]));
        CHECK_EQUAL(view[seat].address.value >> MM_PAGE_SHIFT, seat ? seat : 3);
        CHECK(view[seat].accessed == (seat == 0) && view[seat].dirty == (seat == 1) &&
              view[seat].at_hand == (seat == 1));
    }
    rig_stop();
}

static struct {
    size_t count;
    mm_page_id_t page[32];
    bool write[32];
} seen;

static void note_reference(mm_page_id_t page, bool write)
{
    CHECK(seen.count < 32);
    seen.page[seen.count] = page;
    seen.write[seen.count++] = write;
}

Test(mm_calls, a_recording_misses_only_repeats_within_the_window)
{
    rig_start((struct rig_setup){.config = {.frames = 16, .window = 6, .on_reference = note_reference}});
    struct task *task = task_with(8);

    task_read(task, 0, 6);
    task_read(task, 0, 6);
    CHECK_EQUAL(seen.count, 6);
    task_write(task, 0, 1);
    CHECK(seen.count == 7 && seen.page[6] == seen.page[0] && seen.write[6] && !seen.write[0]);
    task_read(task, 6, 1);
    task_read(task, 0, 1);
    CHECK(seen.count == 9 && seen.page[8] == seen.page[0]);
    task_map(task, 0, 1, READ_WRITE, NULL, 0);
    task_read(task, 0, 1);
    CHECK(seen.count == 10 && seen.page[9] != seen.page[0]);
    rig_stop();
}

Test(mm_calls, a_reference_to_a_page_that_is_gone_is_ignored)
{
    rig_start((struct rig_setup){.config = {.frames = 2, .replay = true, .policy = rig_policy("lru")}, .slots = 8});
    struct task *task = task_with(4);

    mm_reference(task->space, rig_range(0, 1).start, 0);
    task_read(task, 0, 3);
    mm_reference(task->space, rig_range(0, 1).start, 0);
    mm_reference(task->space, rig_range(3, 1).start, 0);
    task_read(task, 3, 1);
    CHECK(!task_is_resident(task, 1) && task_is_resident(task, 2));
    rig_stop();
}

Test(mm_calls, a_wrong_claim_of_no_progress_does_not_pin_all_memory)
{
    struct task *task = start_with(12, 64);

    for (uint32_t page = 0; page < 64; page++)
        CHECK_EQUAL(mm_fault(task->space, rig_range(page, 1).start, MM_ACCESS_AGAIN), MM_FAULT_DONE);
    task_clear(task);
    rig_stop();
}
