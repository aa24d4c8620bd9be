/* Files that are slow, written and resized. The rig checks all data, in memory and on the device. */
#include "tests/host/mm_rig.h"

enum { SHARED = READ_WRITE | MM_SHARED };

static struct task *task;
static struct object *file;

/* One task with the whole file at its page 0. */
static void start_with(struct mm_config config, enum source source, enum mm_file_writes writes, uint32_t pages)
{
    rig_start((struct rig_setup){config, .slots = 64, .delayed = true, .slow_files = true, .fair = true});
    task = task_create();
    file = file_open(source, writes, BYTES(pages));
    task_map(task, 0, pages, writes == MM_FILE_READ_ONLY ? MM_READ : SHARED, file, 0);
}

static void start_on_disk(uint32_t frames, uint32_t pages)
{
    start_with((struct mm_config){.frames = frames, .cluster = 32}, SOURCE_DEVICE, MM_FILE_WRITE_BACK, pages);
}

static void evict_all(void)
{
    file_evict(file, 0, UINT32_MAX);
    rig_drain();
}

static uint32_t unsaved_pages(void)
{
    uint32_t unsaved = 0;

    for (const struct block *block = file->blocks; block < file->blocks + file->pages; block++)
        unsaved += block->page->contents.word[0] != block->stored.word[0] ||
                   block->page->contents.word[1] != block->stored.word[1];
    return unsaved;
}

Test(mm_files, only_dirty_pages_are_written_back_and_none_goes_to_swap)
{
    start_on_disk(8, 32);
    for (uint32_t page = 0; page < 32; page++)
        task_touch(task, page, page % 4 == 0);
    evict_all();
    CHECK(TOTAL(pgfilein) == 32 && TOTAL(pgfileout) == 8 && unsaved_pages() == 0);
    CHECK(rig.writes == 0 && mm_usage().committed == 0 && mm_usage().frames_used == 0);
    task_read(task, 0, 32);
    CHECK_EQUAL(TOTAL(pgfileout), 8);
    rig_stop();
}

Test(mm_files, a_sync_writes_its_own_range_once_and_in_runs)
{
    start_on_disk(64, 48);
    task_write(task, 0, 48);
    task_call(task, (struct call){CALL_SYNC, file, .access.page = 8, .pages = 32});
    CHECK(TOTAL(pgfileout) == 32 && rig.file_writes == 1 && unsaved_pages() == 16);
    CHECK(task_sync(task, file) && task_sync(task, file) && TOTAL(pgfileout) == 48);
    task_write(task, 5, 1);
    CHECK(task_sync(task, file) && TOTAL(pgfileout) == 49 && TOTAL(pgfilein) == 48);
    rig_stop();
}

Test(mm_files, a_sync_ends_though_another_thread_keeps_writing)
{
    start_on_disk(16, 4);
    struct task *writer = task_thread(task);

    task_write(task, 0, 4);
    task_begin_call(task, (struct call){CALL_SYNC, file, .pages = 4});
    for (int round = 0; task_is_busy(task); round++) {
        CHECK(round < 8);
        for (uint32_t page = 0; page < 4; page++)
            for (task_begin(writer, (struct instruction){1, {{page, STORE}}}); task_is_busy(writer);)
                task_step(writer);
        task->asleep ? rig_finish_request(0) : task_step(task);
    }
    rig_stop();
}

Test(mm_files, the_daemon_writes_dirty_pages_back_in_time)
{
    start_with((struct mm_config){.frames = 16, .writeback_ticks = 5}, SOURCE_DEVICE, MM_FILE_WRITE_BACK, 8);
    for (uint64_t round = 1; round <= 3; round++) {
        task_write(task, 2, 3);
        for (int tick = 0; tick < 5; tick++) {
            rig_tick(task);
            rig_drain();
        }
        CHECK(TOTAL(pgfileout) == 3 * round && unsaved_pages() == 0 && task_is_resident(task, 2));
    }
    rig_stop();
}

Test(mm_files, a_failed_read_ends_the_access_and_the_next_tries_again)
{
    start_on_disk(8, 2);
    rig.setup.fail_file_read = 1;
    CHECK_EQUAL(task_touch(task, 0, false), MM_FAULT_READ_FAILED);
    task_read(task, 0, 1);
    rig.setup.fail_file_read = 3;
    CHECK_EQUAL(task_call(task, (struct call){CALL_FILE_PIN, file, .access.page = 1}), MM_FAULT_READ_FAILED);
    task_pin_file(task, file, 1, false);
    rig_stop();
}

Test(mm_files, a_failed_write_back_keeps_its_page_stalls_nothing_and_is_reported_once)
{
    start_on_disk(12, 4);
    task_map(task, 8, 40, READ_WRITE, NULL, 0);
    task_write(task, 0, 4);
    file->broken = true;
    task_write(task, 8, 40);
    task_read(task, 8, 40);
    CHECK(unsaved_pages() == 4 && TOTAL(pgfilein) == 4);
    CHECK_BETWEEN(rig.lost_file_writes, 1, 8);
    CHECK(!task_sync(task, file));
    file->broken = false;
    CHECK(task_sync(task, file) && unsaved_pages() == 0);
    task_read(task, 8, 40);
    CHECK(!task_is_resident(task, 0));
    rig_stop();
}

Test(mm_files, frames_full_of_pages_that_cannot_be_written_are_a_shortage_of_their_own)
{
    start_on_disk(8, 16);
    file->broken = true;
    task_write(task, 0, 8);
    CHECK_EQUAL(task_touch(task, 8, true), MM_FAULT_NO_MEMORY);
    CHECK_EQUAL(mm_thread_shortage(task->thread), MM_SHORT_OF_WRITEBACK);
    file->broken = false;
    CHECK(!task_sync(task, file));
    task_write(task, 0, 16);
    rig_stop();
}

Test(mm_files, a_file_closes_after_its_last_mapping_and_its_last_write)
{
    for (int broken = 0; broken <= 1; broken++) {
        start_on_disk(8, 4);
        task_write(task, 0, 4);
        file_release(file);
        file->broken = broken;
        task_unmap(task, 0, 3);
        rig_drain();
        task_exit(task);
        CHECK(!file->closed);
        rig_drain();
        CHECK(file->closed && file->saved == !broken && mm_usage().frames_used == 0);
        rig_stop();
    }
}

static const struct kind {
    enum source source;
    enum mm_file_writes writes;
} writable_kinds[] = {
    {SOURCE_DEVICE, MM_FILE_WRITE_BACK},      {SOURCE_DEVICE, MM_FILE_WRITE_TO_SWAP},
    {SOURCE_READ, MM_FILE_WRITE_TO_SWAP},     {SOURCE_NONE, MM_FILE_WRITE_TO_SWAP},
    {SOURCE_IN_PLACE, MM_FILE_WRITE_TO_SWAP},
};

#define EACH_KIND(name)                                                                                                \
    for (const struct kind *(name) = writable_kinds;                                                                   \
         (name) < writable_kinds + sizeof writable_kinds / sizeof *writable_kinds; (name)++)

Test(mm_files, what_is_cut_off_is_gone_for_every_mapping_and_comes_back_as_zeros)
{
    EACH_KIND (kind) {
        for (unsigned state = 0; state < 4; state++) {
            start_with((struct mm_config){.frames = 16}, kind->source, kind->writes, 4);
            task_map(task, 4, 4, READ_WRITE, file, 0);
            task_write(task, 6, 2);
            for (int round = 0; round < 4; round++)
                state & 1 ? task_write(task, 0, 4) : task_read(task, 0, 4);
            if (state & 2)
                evict_all();
            CHECK_EQUAL(task_resize(task, file, BYTES(1) + 100), MM_FAULT_DONE);
            CHECK(task_touch(task, 2, false) == MM_FAULT_PAST_END && task_touch(task, 7, true) == MM_FAULT_PAST_END);
            task_verify(task, 8);
            evict_all();
            CHECK_EQUAL(task_resize(task, file, BYTES(4)), MM_FAULT_DONE);
            task_read(task, 0, 8);
            rig_stop();
        }
    }
}

Test(mm_files, bytes_stored_past_the_end_do_not_become_part_of_the_file)
{
    EACH_KIND (kind) {
        start_with((struct mm_config){.frames = 16}, kind->source, kind->writes, 1);
        task_resize(task, file, 100);
        struct pin *pin = task_pin(task, 0, true);
        *rig_word(pin->claim.frame, 1) = 1234;
        pin->written = true;
        pin->page->unreported++;
        pin_release(pin);
        task_resize(task, file, BYTES(1));
        task_read(task, 0, 1);
        rig_stop();
    }
}

Test(mm_files, a_shrink_waits_for_requests_past_the_new_end)
{
    start_on_disk(16, 4);
    struct task *reader = task_thread(task);

    task_write(task, 3, 1);
    file_evict(file, 3, 1);
    task_begin(reader, (struct instruction){1, {{2, LOAD}}});
    task_step(reader);
    task_begin_call(task, (struct call){CALL_RESIZE, file, .bytes = BYTES(1)});
    CHECK(task->asleep);
    rig_settle();
    CHECK(task->result == MM_FAULT_DONE && reader->result == MM_FAULT_PAST_END);
    rig_stop();
}

Test(mm_files, mappings_and_pins_see_one_page)
{
    EACH_KIND (kind) {
        start_with((struct mm_config){.frames = 16}, kind->source, kind->writes, 2);
        struct task *other = task_create();
        task_map(other, 5, 2, READ_WRITE, file, 0);
        task_read(task, 0, 2);
        task_read(other, 5, 2);
        struct pin *pin = task_pin_file(other, file, 0, true);
        pin_write(pin);
        task_read(other, 5, 1);
        task_write(task, 0, 2);
        task_write(other, 5, 1);
        pin_release(pin);
        evict_all();
        task_read(other, 5, 2);
        task_read(task, 0, 2);
        rig_stop();
    }
}

Test(mm_files, a_written_page_of_a_scratch_file_goes_to_swap_and_the_others_are_dropped)
{
    start_with((struct mm_config){.frames = 16}, SOURCE_DEVICE, MM_FILE_WRITE_TO_SWAP, 3);
    task_resize(task, file, BYTES(4));
    task_read(task, 0, 2);
    task_write(task, 1, 1);
    CHECK(mm_usage().committed == 1 && mm_file_page_state(file->file, 0) == MM_FILE_PAGE_CACHED);
    evict_all();
    const enum mm_file_page states[] = {MM_FILE_PAGE_SOURCE, MM_FILE_PAGE_SWAPPED, MM_FILE_PAGE_SOURCE,
                                        MM_FILE_PAGE_HOLE};
    for (uint32_t page = 0; page < 4; page++)
        CHECK_EQUAL(mm_file_page_state(file->file, page), states[page]);
    CHECK(TOTAL(pswpout) == 1 && rig.file_writes == 0);
    task_read(task, 0, 3);
    rig_stop();
}

Test(mm_files, a_scan_reads_ahead_upward_downward_and_through_pins)
{
    for (int way = 0; way < 3; way++) {
        start_with((struct mm_config){.frames = 128, .readahead = 15}, SOURCE_DEVICE, MM_FILE_READ_ONLY, 256);
        rig.skip_audits = true;
        for (uint32_t page = 0; page < 256; page++)
            way == 2 ? pin_release(task_pin_file(task, file, page, false))
                     : task_read(task, way ? 255 - page : page, 1);
        CHECK(TOTAL(pgfilein) == 256 && TOTAL(file_ra_miss) == 0);
        CHECK_BETWEEN(rig.file_reads, 256 / MM_REQUEST_PAGES, 256 / 16 + 8);
        rig_stop();
    }
}

#define EXPECT_REFUSED(...) CHECK(!mm_file_open(&(struct mm_file_config){__VA_ARGS__}))

static void read_nothing(void *context, uint32_t page, mm_frame_t frame)
{
    (void)context, (void)page, (void)frame;
}

static mm_frame_t lies_nowhere(void *context, uint32_t page)
{
    (void)context;
    return (mm_frame_t){page};
}

Test(mm_files, a_file_or_device_that_makes_no_sense_is_refused)
{
    start_on_disk(8, 1);
    struct mm_store store = *file->disk;
    struct mm_device *device = mm_device_create(&store);

    EXPECT_REFUSED(BYTES(MM_MAX_FILE_PAGES) + 1, MM_FILE_WRITE_TO_SWAP, .device = NULL);
    EXPECT_REFUSED(1, MM_FILE_WRITE_TO_SWAP + 1, .device = device);
    EXPECT_REFUSED(1, MM_FILE_READ_ONLY, .device = device, .read = read_nothing);
    EXPECT_REFUSED(1, MM_FILE_READ_ONLY, .device = device, .in_place = lies_nowhere);
    EXPECT_REFUSED(1, MM_FILE_WRITE_BACK, .read = read_nothing, .in_place = lies_nowhere);
    EXPECT_REFUSED(1, MM_FILE_WRITE_BACK, .device = NULL);
    CHECK(mm_file_resize(task->thread, file->file, BYTES(MM_MAX_FILE_PAGES) + 1) != MM_FAULT_DONE);
    CHECK_EQUAL(mm_file_bytes(file->file), BYTES(1));
    mm_device_destroy(device);
    CHECK(!mm_device_create(&(struct mm_store){0, 0, store.submit}));
    CHECK(!mm_device_create(&(struct mm_store){0, MM_STORE_DEPTH + 1, store.submit}));
    CHECK(!mm_device_create(&(struct mm_store){0, 1, NULL}));
    rig_stop();
}
