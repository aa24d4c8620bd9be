/* The test machine's memory, files and store. The store also holds the pager to the rules of store.h. */
#include "tests/host/mm_rig.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { JUNK = 0x6b6b6b6b, FILE_FRAMES = 32 };

struct rig rig;

static struct machine {
    struct mm_store store;
    struct slot {
        struct contents contents;
        bool written, failed;
    } * slots;
    uint64_t random;
    uint32_t next_frame; /* for files that are mapped in place */
} machine;

void rig_fail(const char *file, int line, const char *what)
{
    cr_assert_fail("%s:%d: expected %s, at step %" PRIu64 " of %s", file, line, what, rig.steps, rig.about);
    abort();
}

void rig_check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected)
{
    char message[256];

    if (actual == expected)
        return;
    snprintf(message, sizeof message, "%s to be %" PRIu64 ", not %" PRIu64, what, expected, actual);
    rig_fail(file, line, message);
}

void rig_audit(void)
{
    rig.steps++;
    if (!rig.skip_audits)
        mm_audit();
}

void rig_seed(uint32_t seed)
{
    machine.random = (seed + UINT64_C(1)) * 0x9e3779b97f4a7c15U;
    machine.random ^= machine.random >> 29;
}

uint32_t rig_random(uint32_t bound)
{
    machine.random = machine.random * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((machine.random >> 32) * bound >> 32);
}

uint64_t rig_total(enum mm_counter counter)
{
    struct mm_counters total;

    mm_total_counters(&total);
    return total.count[counter];
}

const struct mm_policy_class *rig_policy(const char *name)
{
    const struct mm_policy_class *const *policy = mm_policies;

    while (*policy && strcmp((*policy)->name, name) != 0)
        policy++;
    CHECK(*policy);
    return *policy;
}

mm_range_t rig_range(uint32_t page, uint32_t pages)
{
    return mm_range((uintptr_t)(rig.setup.base + page) << MM_PAGE_SHIFT, pages);
}

uint32_t *rig_word(mm_frame_t frame, unsigned index)
{
    return (uint32_t *)mm_port_frame_bytes(frame) + index * (MM_PAGE_SIZE / sizeof(uint32_t) - 1);
}

static void put_contents(mm_frame_t frame, struct contents contents)
{
    *rig_word(frame, 0) = contents.word[0];
    *rig_word(frame, 1) = contents.word[1];
}

bool rig_allocation_failed(uint64_t allocations_before)
{
    return allocations_before < mmu.fail_at && mmu.fail_at <= mmu.allocations;
}

/* ---- The store ---- */

/* A transfer that fails leaves junk behind. */
static void move_data(struct pending *pending)
{
    const struct mm_request *request = pending->request;
    const struct contents junk = {{JUNK, JUNK}};

    for (uint32_t i = 0; i < request->count; i++) {
        struct slot *slot = &machine.slots[request->first.number + i];
        const struct contents in_frame = {{*rig_word(request->frames[i], 0), *rig_word(request->frames[i], 1)}};
        if (request->write)
            *slot = (struct slot){pending->fails ? junk : in_frame, true, pending->fails};
        else
            put_contents(request->frames[i], pending->fails ? junk : slot->contents);
    }
    pending->moved = true;
}

static void check_request(const struct mm_request *request)
{
    const uint32_t first = request->first.number, end = first + request->count;

    CHECK(rig.pending < machine.store.depth);
    CHECK(request->count >= 1 && request->count <= MM_REQUEST_PAGES && end <= machine.store.slots);
    CHECK(!request->write || request->count == 1 || request->count <= rig.setup.config.cluster);
    for (uint32_t slot = first; slot < end; slot++)
        CHECK(!machine.slots[slot].failed && (request->write || machine.slots[slot].written));
    for (const struct pending *other = rig.requests; other < rig.requests + rig.pending; other++)
        CHECK(end <= other->request->first.number || other->request->first.number + other->request->count <= first);
}

/* Like a real disk, it may move the data at any time between the start of a request and its end. */
static void submit(struct mm_store *store, struct mm_request *request)
{
    (void)store;
    check_request(request);
    struct pending *pending = &rig.requests[rig.pending++];
    *pending = (struct pending){.request = request};
    if (request->write)
        pending->fails = ++rig.writes == rig.setup.fail_write;
    else
        pending->fails = ++rig.reads == rig.setup.fail_read || rig.bad_slot - request->first.number < request->count;
    if (rig_random(2))
        move_data(pending);
    if (!rig.setup.delayed)
        rig_finish_request(rig.pending - 1);
}

void rig_finish_request(size_t index)
{
    CHECK(index < rig.pending);
    struct pending pending = rig.requests[index];

    memmove(&rig.requests[index], &rig.requests[index + 1], (--rig.pending - index) * sizeof pending);
    if (!pending.moved)
        move_data(&pending);
    rig.lost_reads += pending.fails && !pending.request->write && pending.request->count == 1;
    mm_request_done(pending.request, !pending.fails);
}

void rig_drain(void)
{
    while (rig.pending) {
        rig_finish_request(0);
        rig_audit();
    }
}

/* ---- Files ---- */

struct object *rig_shared_memory(uint32_t pages)
{
    struct object *object = calloc(1, sizeof *object + pages * sizeof(struct contents));

    CHECK(object);
    object->next = rig.objects;
    object->pages = pages;
    return rig.objects = object;
}

static void read_file(void *context, uint32_t page, mm_frame_t frame)
{
    const struct object *file = context;

    CHECK(page < file->pages && frame.number < rig.setup.config.frames);
    put_contents(frame, file->contents[page]);
}

static mm_frame_t find_in_place(void *context, uint32_t page)
{
    const struct object *file = context;

    CHECK(page < file->pages);
    return (mm_frame_t){file->first_frame + page};
}

struct object *rig_file(uint32_t pages, bool in_place)
{
    struct object *file = rig_shared_memory(pages);

    file->first_frame = machine.next_frame;
    for (uint32_t page = 0; page < pages; page++) {
        file->contents[page] = (struct contents){{rig_random(UINT32_MAX), rig_random(UINT32_MAX)}};
        CHECK(!in_place || machine.next_frame < rig.setup.config.frames + FILE_FRAMES);
        if (in_place)
            put_contents((mm_frame_t){machine.next_frame++}, file->contents[page]);
    }
    file->file = mm_file_create(&(struct mm_file_source){pages, file, read_file, in_place ? find_in_place : NULL});
    return file->file ? file : NULL;
}

/* ---- Starting and stopping ---- */

static void wake(void *owner)
{
    struct task *task = owner;

    task->asleep = false;
}

static void panic(const char *condition)
{
    rig_fail("the pager", 0, condition);
}

static void describe(void)
{
    const struct rig_setup *setup = &rig.setup;
    const struct mm_config *config = &setup->config;

    snprintf(rig.about, sizeof rig.about,
             "seed=%u policy=%s frames=%u slots=%u pool=%u readahead=%u cluster=%u clean=%d alloc=%d load_control=%d "
             "replay=%d window=%u delayed=%d depth=%u, failing allocation %" PRIu64 ", read %" PRIu64
             ", write %" PRIu64,
             setup->seed, config->policy->name, config->frames, setup->slots, config->pool, config->readahead,
             config->cluster, config->clean, config->alloc, config->load_control, config->replay, config->window,
             setup->delayed, setup->depth, setup->fail_allocation, setup->fail_read, setup->fail_write);
}

static void free_machine(void)
{
    CHECK_EQUAL(mmu.allocated, 0);
    free(mmu.memory);
    free(machine.slots);
    mmu = (struct mmu_state){0};
}

bool rig_start(struct rig_setup setup)
{
    const size_t bytes = (size_t)setup.config.frames * MM_PAGE_SIZE;

    setup.depth += !setup.depth;
    setup.config.policy = setup.config.policy ? setup.config.policy : rig_policy("clock");
    setup.config.store = setup.slots ? &machine.store : NULL;
    rig = (struct rig){.setup = setup, .bad_slot = UINT32_MAX};
    machine = (struct machine){.store = {setup.slots, setup.depth, submit},
                               .slots = calloc(setup.slots + 1, sizeof(struct slot)),
                               .next_frame = setup.config.frames};
    mmu = (struct mmu_state){.memory = malloc(bytes + FILE_FRAMES * MM_PAGE_SIZE),
                             .fail_at = setup.fail_allocation,
                             .wake = wake,
                             .panic = panic};
    rig_seed(~setup.seed);
    describe();
    CHECK(mmu.memory && machine.slots);
    memset(mmu.memory, JUNK & 0xff, bytes);
    const enum mm_status status = mm_init(&setup.config);
    CHECK_EQUAL(status, rig_allocation_failed(0) ? MM_NO_MEMORY : MM_OK);
    if (status != MM_OK)
        free_machine();
    return status == MM_OK;
}

void rig_stop(void)
{
    while (rig.task_count)
        task_exit(rig.tasks[rig_random((uint32_t)rig.task_count)]);
    for (struct object *object; (object = rig.objects) != NULL; free(object)) {
        rig.objects = object->next;
        if (object->file)
            mm_file_release(object->file);
    }
    rig_drain();
    mm_audit();
    const struct mm_usage usage = mm_usage();
    CHECK_EQUAL(usage.frames_used, 0);
    CHECK_EQUAL(usage.slots_used, 0);
    CHECK_EQUAL(usage.transfers, 0);
    CHECK_EQUAL(usage.frame_metadata + usage.other_metadata, mmu.allocated);
    CHECK_EQUAL(TOTAL(swap_reads), rig.reads);
    CHECK_EQUAL(TOTAL(swap_writes), rig.writes);
    mm_shutdown();
    free_machine();
}
