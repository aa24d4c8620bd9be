/* The swap disk and the disks of files. They hold the pager to the rules of store.h. */
#include <secondhand/compressed.h>

#include "tests/host/rig/parts.h"

static struct disks {
    struct mm_store swap;
    struct slot {
        struct contents contents;
        bool written, failed;
    } * slots;
    uint32_t room_used;
    struct mm_store *compressed; /* it does the work of `swap`, and ends its requests */
    struct mm_store stores[RIG_DEVICES];
    struct mm_device *devices[RIG_DEVICES];
} disks;

static const struct contents junk = {{JUNK, JUNK}};

/* As if compressed: any write may change it. */
static uint32_t size_of(struct contents contents)
{
    return is_zero(contents) ? 0 : 1 + (contents.word[0] + contents.word[1]) % 4;
}

static bool write_slot(struct slot *slot, struct contents contents)
{
    const uint32_t used = disks.room_used - size_of(slot->contents) + size_of(contents);

    if (rig.setup.room && used > rig.setup.room)
        return false;
    disks.room_used = used;
    *slot = (struct slot){contents, .written = true};
    return true;
}

static void free_slot(struct mm_store *store, mm_slot_t slot)
{
    CHECK(store == &disks.swap && slot.number < store->slots);
    for (const struct pending *other = rig.requests; other < rig.requests + rig.pending; other++)
        CHECK(other->disk != store || slot.number - other->request->first.number >= other->request->count);
    if (disks.compressed)
        mm_compressed_free_slot(disks.compressed, slot);
    disks.room_used -= size_of(disks.slots[slot.number].contents);
    disks.slots[slot.number] = (struct slot){.failed = disks.slots[slot.number].failed};
}

/* False when there is no room for it. A read that fails leaves junk behind. */
static bool move_page(const struct pending *pending, uint32_t number, mm_frame_t frame)
{
    struct object *file = pending->request->context;

    if (disks.compressed && !file && !pending->fails)
        disks.slots[number].written = true;
    else if (!pending->request->write)
        frame_fill(frame, pending->fails ? junk : file ? file->blocks[number].stored : disks.slots[number].contents);
    else if (file)
        file->blocks[number].stored = pending->fails ? junk : frame_contents(frame);
    else if (pending->fails)
        disks.slots[number].failed = true;
    else
        return write_slot(&disks.slots[number], frame_contents(frame));
    return true;
}

static void move_data(struct pending *pending)
{
    const struct mm_request *request = pending->request;

    while (pending->accepted < request->count &&
           move_page(pending, request->first.number + pending->accepted, request->frames[pending->accepted]))
        pending->accepted++;
    pending->moved = true;
}

static void check_request(const struct mm_store *disk, const struct mm_request *request)
{
    const uint32_t first = request->first.number, end = first + request->count;
    uint32_t depth = 1;

    CHECK_BETWEEN(request->count, 1, MM_REQUEST_PAGES);
    CHECK(!request->write || request->count == 1 || request->count <= rig.setup.config.cluster);
    for (uint32_t i = 0; i < request->count; i++)
        CHECK(request->frames[i].number < rig.setup.config.frames);
    for (const struct pending *pending = rig.requests; pending < rig.requests + rig.pending; pending++) {
        const struct mm_request *other = pending->request;
        depth += pending->disk == disk;
        CHECK(other->context != request->context || end <= other->first.number ||
              other->first.number + other->count <= first);
    }
    CHECK(depth <= disk->depth);
}

/* Like a real disk, it may move the data at any time between the start of a request and its end. */
static void start_request(struct mm_store *disk, struct mm_request *request, bool fails, bool delayed)
{
    check_request(disk, request);
    struct pending *pending = &rig.requests[rig.pending++];
    *pending = (struct pending){request, disk, .fails = fails};
    if (rig_random(2) && !(fails && request->write))
        move_data(pending);
    if (!delayed)
        rig_finish_request(rig.pending - 1);
}

static void submit_to_swap(struct mm_store *disk, struct mm_request *request)
{
    const uint32_t first = request->first.number;
    const bool fails = request->write ? ++rig.writes == rig.setup.fail_write
                                      : ++rig.reads == rig.setup.fail_read || rig.bad_slot - first < request->count;

    CHECK(!request->context && first + request->count <= disk->slots);
    for (const struct slot *slot = disks.slots + first; slot < disks.slots + first + request->count; slot++)
        CHECK(!slot->failed && (request->write || slot->written));
    start_request(disk, request, fails, rig.setup.delayed);
}

static void submit_to_file(struct mm_store *disk, struct mm_request *request)
{
    struct object *file = request->context;

    CHECK(file && file->disk == disk);
    file_check_request(file, request);
    const bool fails = request->write ? ++rig.file_writes == rig.setup.fail_file_write || file->broken
                                      : ++rig.file_reads == rig.setup.fail_file_read;
    start_request(disk, request, fails, rig.setup.slow_files);
}

void rig_finish_request(size_t index)
{
    CHECK(index < rig.pending);
    struct pending pending = rig.requests[index];
    struct mm_request *request = pending.request;

    memmove(&rig.requests[index], &rig.requests[index + 1], (--rig.pending - index) * sizeof pending);
    if (!pending.moved)
        move_data(&pending);
    rig.finished++;
    rig.lost_reads += pending.fails && !request->write && request->count == 1;
    rig.lost_swap_writes += pending.fails && request->write && !request->context;
    if (pending.fails && request->write && request->context)
        file_write_failed(request->context, request);
    if (disks.compressed && !request->context && !pending.fails) {
        disks.compressed->submit(disks.compressed, request);
    } else if (pending.accepted == request->count) {
        mm_request_done(request, !pending.fails);
    } else {
        rig.refusals++;
        mm_request_refused(request, pending.accepted);
    }
}

void rig_drain(void)
{
    for (unsigned requests = 0; rig.pending; requests++) {
        CHECK(requests < 100 * rig.setup.config.frames);
        rig_finish_request(0);
        rig_audit();
    }
}

bool disks_have_request(const struct object *file, uint32_t from_page)
{
    for (const struct pending *pending = rig.requests; pending < rig.requests + rig.pending; pending++)
        if (pending->request->context == file && pending->request->first.number + pending->request->count > from_page)
            return true;
    return false;
}

struct mm_device *disks_device(uint32_t number, struct mm_store **disk)
{
    *disk = &disks.stores[number];
    if (!disks.devices[number]) {
        **disk = (struct mm_store){0, rig.setup.depth, submit_to_file};
        disks.devices[number] = mm_device_create(*disk);
    }
    return disks.devices[number];
}

void disks_start(struct mm_config *config)
{
    disks = (struct disks){.swap = {rig.setup.slots, rig.setup.depth, submit_to_swap},
                           .slots = rig_allocate((rig.setup.slots + 1) * sizeof(struct slot))};
    if (rig.setup.slots) {
        disks.compressed = rig.setup.compressed ? mm_compressed_create(rig.setup.slots, rig.setup.compressed) : NULL;
        config->store = &disks.swap;
        config->on_slot_free = rig.setup.room || rig.setup.compressed || rig.setup.seed % 2 ? free_slot : NULL;
    }
}

void disks_stop(void)
{
    for (size_t i = 0; i < RIG_DEVICES; i++)
        if (disks.devices[i])
            mm_device_destroy(disks.devices[i]);
    if (rig.setup.config.on_slot_free)
        CHECK_EQUAL(disks.room_used, 0);
    if (disks.compressed) {
        const struct mm_compressed_usage usage = mm_compressed_usage(disks.compressed);
        CHECK(usage.pages == 0 && usage.bytes == 0 && usage.peak_bytes <= rig.setup.compressed);
        mm_compressed_destroy(disks.compressed);
    }
    free(disks.slots);
}
