/* The test machine: its memory, its dice, its start and its end. */
#include <inttypes.h>
#include <stdio.h>

#include "tests/host/rig/parts.h"

struct rig rig;

/* A large quarantine makes each run touch fresh memory, which costs more than the tests themselves. */
const char *__asan_default_options(void); /* NOLINT(bugprone-reserved-identifier) */
const char *__asan_default_options(void)  /* NOLINT(bugprone-reserved-identifier) */
{
    return "quarantine_size_mb=16:malloc_context_size=6";
}

static uint64_t dice;
static uint32_t last_stamp;

void rig_fail(const char *file, int line, const char *what)
{
    cr_assert_fail("%s:%d: expected %s, at step %" PRIu64 " of %s", file, line, what, rig.steps, rig.about);
    abort();
}

void rig_check_between(const char *file, int line, const char *what, uint64_t actual, uint64_t least, uint64_t most)
{
    char message[256];

    if (least <= actual && actual <= most)
        return;
    if (least == most)
        snprintf(message, sizeof message, "%s to be %" PRIu64 ", not %" PRIu64, what, least, actual);
    else
        snprintf(message, sizeof message, "%s to be from %" PRIu64 " to %" PRIu64 ", not %" PRIu64, what, least, most,
                 actual);
    rig_fail(file, line, message);
}

void rig_check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected)
{
    rig_check_between(file, line, what, actual, expected, expected);
}

void rig_audit(void)
{
    rig.steps++;
    pins_check();
    tlb_check();
    if (!rig.skip_audits)
        mm_audit();
}

void rig_seed(uint32_t seed)
{
    dice = (seed + UINT64_C(1)) * 0x9e3779b97f4a7c15U;
    dice ^= dice >> 29;
}

uint32_t rig_random(uint32_t bound)
{
    dice = dice * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((dice >> 32) * bound >> 32);
}

uint32_t rig_one_of(const uint32_t *values, uint32_t count)
{
    return values[rig_random(count)];
}

uint32_t rig_stamp(void)
{
    return ++last_stamp;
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

void *rig_allocate(size_t bytes)
{
    void *block = calloc(1, bytes);

    CHECK(block);
    return block;
}

bool rig_allocation_failed(uint64_t allocations_before)
{
    return allocations_before < mmu.fail_at && mmu.fail_at <= mmu.allocations;
}

/* ---- Memory ---- */

mm_range_t rig_range(uint32_t page, uint32_t pages)
{
    return mm_range((uintptr_t)(rig.setup.base + page) << MM_PAGE_SHIFT, pages);
}

mm_addr_t rig_address(uint32_t page)
{
    return rig_range(page, 1).start;
}

uint32_t *rig_word(mm_frame_t frame, unsigned index)
{
    return (uint32_t *)mm_port_frame_bytes(frame) + index * (MM_PAGE_SIZE / sizeof(uint32_t) - 1);
}

struct contents frame_contents(mm_frame_t frame)
{
    return (struct contents){{*rig_word(frame, 0), *rig_word(frame, 1)}};
}

void frame_fill(mm_frame_t frame, struct contents contents)
{
    *rig_word(frame, 0) = contents.word[0];
    *rig_word(frame, 1) = contents.word[1];
}

/* ---- Starting and stopping ---- */

static void wake(void *owner)
{
    struct task *task = owner;

    task->asleep = false;
    task->was_cramped = is_cramped(task);
}

static void wake_daemon(void)
{
    rig.daemon_wanted = true;
}

static void panic(const char *condition)
{
    rig_fail("the pager", 0, condition);
}

static void describe(void)
{
    const struct rig_setup *setup = &rig.setup;
    const struct mm_config *config = &setup->config;

    snprintf(
        rig.about, sizeof rig.about,
        "seed=%u policy=%s frames=%u slots=%u room=%u compressed=%u pool=%u readahead=%u cluster=%u clean=%d alloc=%d "
        "load_control=%d replay=%d window=%u delayed=%d slow_files=%d depth=%u lazy_flush=%d daemon=%d "
        "daemon_only=%d, failing allocation %" PRIu64 ", read %" PRIu64 ", write %" PRIu64 ", file read %" PRIu64
        ", file write %" PRIu64,
        setup->seed, config->policy->name, config->frames, setup->slots, setup->room, setup->compressed, config->pool,
        config->readahead, config->cluster, config->clean, config->alloc, config->load_control, config->replay,
        config->window, setup->delayed, setup->slow_files, setup->depth, setup->lazy_flush, setup->daemon,
        config->daemon_only, setup->fail_allocation, setup->fail_read, setup->fail_write, setup->fail_file_read,
        setup->fail_file_write);
}

static void free_machine(void)
{
    CHECK_EQUAL(mmu.allocated, 0);
    free(mmu.memory);
    mmu = (struct mmu_state){0};
}

bool rig_start(struct rig_setup setup)
{
    struct mm_config *config = &rig.setup.config;

    setup.depth += !setup.depth;
    rig = (struct rig){.setup = setup, .bad_slot = UINT32_MAX};
    config->policy = config->policy ? config->policy : rig_policy("clock");
    config->wake_daemon = setup.daemon || config->daemon_only ? wake_daemon : NULL;
    mmu = (struct mmu_state){.memory = malloc(BYTES(config->frames + IN_PLACE_FRAMES)),
                             .fail_at = setup.fail_allocation,
                             .wake = wake,
                             .panic = panic};
    last_stamp = 0;
    rig_seed(~setup.seed);
    describe();
    CHECK(mmu.memory);
    memset(mmu.memory, JUNK & 0xff, BYTES(config->frames));
    disks_start(config);
    tlb_start(config);
    const enum mm_status status = mm_init(config);
    CHECK_EQUAL(status, rig_allocation_failed(0) ? MM_NO_MEMORY : MM_OK);
    mmu.largest = 0;
    if (status != MM_OK) {
        disks_stop();
        free_machine();
    }
    return status == MM_OK;
}

void rig_stop(void)
{
    while (rig.task_count)
        task_exit(rig.tasks[rig_random((uint32_t)rig.task_count)]);
    while (rig.pin_count)
        pin_release(rig.pins[0]);
    files_stop();
    mm_audit();
    disks_stop();
    const struct mm_usage usage = mm_usage();
    CHECK_EQUAL(usage.frames_used, 0);
    CHECK_EQUAL(usage.slots_used, 0);
    CHECK_EQUAL(usage.transfers, 0);
    CHECK_EQUAL(usage.committed, 0);
    CHECK_EQUAL(usage.frame_metadata + usage.other_metadata, mmu.allocated);
    CHECK_EQUAL(TOTAL(swap_reads), rig.reads);
    CHECK_EQUAL(TOTAL(swap_writes), rig.writes);
    CHECK_EQUAL(TOTAL(swap_write_errors), rig.lost_swap_writes);
    if (!rig.setup.compressed)
        CHECK_EQUAL(TOTAL(swap_refused), rig.refusals);
    CHECK_EQUAL(TOTAL(file_reads), rig.file_reads);
    CHECK_EQUAL(TOTAL(file_writes), rig.file_writes);
    CHECK_EQUAL(TOTAL(file_write_errors), rig.lost_file_writes);
    if (rig.setup.config.alloc == MM_ALLOC_GLOBAL)
        CHECK_BETWEEN(mmu.largest, 0, MM_PAGE_SIZE);
    mm_shutdown();
    free_machine();
}
