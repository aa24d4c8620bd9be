/* Files of every kind, and what their sources must hold. */
#include "tests/host/rig/parts.h"

enum { GROWTH = 40 };

struct object *object_create(uint32_t pages, uint32_t most_pages)
{
    struct object *object = rig_allocate(sizeof *object + most_pages * sizeof(struct block));

    object->next = rig.objects;
    object->writes = MM_FILE_WRITE_TO_SWAP;
    object->bytes = BYTES(pages);
    object->pages = pages;
    object->most_pages = most_pages;
    return rig.objects = object;
}

/* ---- Sources ---- */

static void read_page(void *context, uint32_t page, mm_frame_t frame)
{
    const struct object *file = context;

    CHECK(!file->closed && page < file->stored_pages && frame.number < rig.setup.config.frames);
    frame_fill(frame, file->blocks[page].stored);
}

static mm_frame_t find_in_place(void *context, uint32_t page)
{
    const struct object *file = context;

    CHECK(!file->closed && page < file->stored_pages);
    return (mm_frame_t){file->first_frame + page};
}

/* One write may be queued already, with its dirty bit taken, so a change can cause two. */
void file_changed(struct object *file, uint32_t page)
{
    file->blocks[page].writes_allowed = 2;
}

void file_check_request(struct object *file, const struct mm_request *request)
{
    const uint32_t first = request->first.number, end = first + request->count;

    CHECK(!file->closed && end <= file->stored_pages);
    for (struct block *block = file->blocks + first; request->write && block < file->blocks + end; block++)
        CHECK(file->writes == MM_FILE_WRITE_BACK && block->writes_allowed--);
}

void file_write_failed(struct object *file, const struct mm_request *request)
{
    rig.lost_file_writes++;
    file->lost_a_write = file->error_possible = true;
    file->error_due |= request->first.number < file->pages;
    for (uint32_t page = request->first.number; page < request->first.number + request->count; page++) {
        file->blocks[page].failed_at = rig.lost_file_writes;
        file_changed(file, page);
    }
}

/* ---- Opening and closing ---- */

static uint32_t free_in_place_frame(void)
{
    uint32_t frame = rig.setup.config.frames;

    for (const struct object *file = rig.objects; file; file = file->next)
        frame += file->source == SOURCE_IN_PLACE ? file->stored_pages : 0;
    return frame;
}

/* Once the frames for such files are used up, a file that is meant to lie in place is read instead. */
static struct object *file_create(enum source source, enum mm_file_writes writes, uint64_t bytes)
{
    const uint32_t pages = (uint32_t)((bytes + MM_PAGE_SIZE - 1) / MM_PAGE_SIZE), frame = free_in_place_frame();
    const bool fits = frame + pages <= rig.setup.config.frames + IN_PLACE_FRAMES;
    struct object *file = object_create(pages, pages + GROWTH);

    file->source = source == SOURCE_IN_PLACE && !fits ? SOURCE_READ : source;
    file->writes = writes;
    file->bytes = bytes;
    file->first_frame = frame;
    file->stored_pages = source == SOURCE_NONE ? 0 : pages;
    for (uint32_t page = 0; page < file->stored_pages; page++) {
        struct block *block = &file->blocks[page];
        block->stored.word[0] = rig_stamp();
        block->stored.word[1] = BYTES(page + 1) <= bytes ? rig_stamp() : 0;
        block->page = page_create(block->stored);
        if (file->source == SOURCE_IN_PLACE)
            frame_fill(find_in_place(file, page), block->stored);
    }
    return file;
}

static struct object *opened(struct object *file, uint64_t allocations_before)
{
    CHECK(file->file || rig_allocation_failed(allocations_before));
    file->released = file->closed = !file->file;
    return file->file ? file : NULL;
}

struct object *rig_file(uint32_t pages, bool in_place)
{
    const uint64_t before = mmu.allocations;
    struct object *file = file_create(in_place ? SOURCE_IN_PLACE : SOURCE_READ, MM_FILE_READ_ONLY, BYTES(pages));

    file->file = mm_file_create(
        &(struct mm_file_source){pages, file, read_page, file->source == SOURCE_IN_PLACE ? find_in_place : NULL});
    file->unwatched = true;
    return opened(file, before);
}

static void closed(void *context, bool saved)
{
    struct object *file = context;

    CHECK(file->released && !file->closed && !disks_have_request(file, 0));
    CHECK(saved || file->lost_a_write);
    file->closed = true;
    file->saved = saved;
}

struct object *file_open(enum source source, enum mm_file_writes writes, uint64_t bytes)
{
    const uint64_t before = mmu.allocations;
    struct object *file = file_create(source, writes, bytes);
    const struct mm_file_config config = {
        .bytes = bytes,
        .writes = writes,
        .context = file,
        .device = source == SOURCE_DEVICE ? disks_device(rig_random(RIG_DEVICES), &file->disk) : NULL,
        .read = source == SOURCE_READ || source == SOURCE_IN_PLACE ? read_page : NULL,
        .in_place = file->source == SOURCE_IN_PLACE ? find_in_place : NULL,
        .closed = closed,
    };

    if (source != SOURCE_DEVICE || config.device)
        file->file = mm_file_open(&config);
    return opened(file, before);
}

void file_release(struct object *file)
{
    file->released = true;
    mm_file_release(file->file);
    rig_audit();
}

static void check_end(struct object *file)
{
    CHECK(!file->file || file->unwatched || file->closed);
    for (uint32_t page = 0; file->writes == MM_FILE_WRITE_BACK && file->saved && page < file->pages; page++)
        CHECK_CONTENTS(file->blocks[page].stored, object_page(file, page)->contents);
    for (uint32_t page = 0; file->source == SOURCE_IN_PLACE && page < file->stored_pages; page++)
        CHECK_CONTENTS(frame_contents((mm_frame_t){file->first_frame + page}), file->blocks[page].stored);
}

void files_stop(void)
{
    for (struct object *file = rig.objects; file; file = file->next)
        if (file->file && !file->released)
            file_release(file);
    rig_drain();
    for (struct object *object; (object = rig.objects) != NULL; free(object)) {
        rig.objects = object->next;
        check_end(object);
        for (uint32_t page = 0; page < object->most_pages; page++)
            page_disown(&object->blocks[page].page);
    }
}

/* ---- Calls ---- */

void file_evict(struct object *file, uint32_t page, uint32_t pages)
{
    mm_file_evict(file->file, page, pages);
    rig_audit();
}

bool file_go_direct(struct object *file, uint32_t page, bool write)
{
    const enum mm_file_page state = mm_file_page_state(file->file, page);
    const bool mapped = mm_file_is_mapped(file->file, page);

    CHECK_EQUAL(mapped, object_is_mapped(file, page, 1, NULL));
    CHECK(state != MM_FILE_PAGE_SWAPPED || file->writes == MM_FILE_WRITE_TO_SWAP);
    if (page >= file->pages)
        return false;
    struct contents *contents = &object_page(file, page)->contents, *stored = &file->blocks[page].stored;
    CHECK(state != MM_FILE_PAGE_HOLE || is_zero(*contents));
    if (state != MM_FILE_PAGE_SOURCE || file->resizing)
        return false;
    CHECK(page < file->stored_pages);
    CHECK_EQUAL(stored->word[0], contents->word[0]);
    if (file->writes != MM_FILE_WRITE_TO_SWAP)
        CHECK_EQUAL(stored->word[1], contents->word[1]);
    if (write && (mapped || file->writes != MM_FILE_WRITE_BACK))
        return false;
    if (write)
        stored->word[0] = contents->word[0] = rig_stamp();
    return true;
}
