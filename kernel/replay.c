#include "kernel/replay.h"

#include "common/replay.h"
#include "common/witness.h"
#include "kernel/log.h"
#include "kernel/resume.h"
#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"
#include "kernel/tick.h"
#include "kernel/x86/paging.h"

enum { BATCH = PAGE_SIZE / sizeof(reference_t) };

extern const uint8_t replayer_code[];

static _Alignas(PAGE_SIZE) reference_t batch[BATCH];
static struct replay_header header;
static const reference_t *references;
static uint32_t position; /* in `references`, which holds frees too */
static uint32_t touches;  /* references handed over */
static uint64_t faults;   /* up to the last batch, where that matters */
static uint64_t start_faults;
static bool started; /* the entries that set the frames up are behind us */

static bool needs(unsigned what)
{
    return mm_policies[options.policy]->needs & what;
}

static bool wire(struct mm_tables *tables, uintptr_t address, const void *page)
{
    if (!mm_port_prepare(tables, mm_addr(address)))
        return false;
    mm_port_map(tables, mm_addr(address), frame_outside(page), false);
    return true;
}

static void start_replayer(void)
{
    struct address_space *space = space_create(current);

    group_switch_space(space);
    statistics_group_started(current->group);
    if (!space || !wire(space->tables, REPLAYER_CODE, replayer_code) || !wire(space->tables, REPLAYER_BUFFER, batch) ||
        mm_map(space->pages, mm_range(REPLAY_BASE, header.pages), MM_READ | MM_WRITE, NULL, 0) != MM_OK)
        group_kill(current->group, KILLED_BY_KERNEL, "out of memory before the replay began");
    *task_registers(current) = first_registers(REPLAYER_CODE, 0);
    task_registers(current)->ebx = REPLAY_BASE;
    enter_user();
}

static bool read_trace(const struct image_file *trace)
{
    if (trace->size < sizeof header)
        return false;
    __builtin_memcpy(&header, trace->bytes, sizeof header);
    references = (const reference_t *)(trace->bytes + sizeof header);

    const uint64_t words = (uint64_t)header.refs * (header.flags & REPLAY_NEXT_USE ? 2 : 1);
    if (trace->size - sizeof header != words * sizeof *references || !header.pages || header.pages > MAX_REPLAY_PAGES)
        return false;
    for (uint32_t index = 0; index < header.refs; index++)
        if (reference_page(references[index]) >= header.pages)
            return false;
    if (header.flags >> REPLAY_START_SHIFT > header.refs)
        return false;
    return !needs(MM_NEEDS_FUTURE) || header.flags & REPLAY_NEXT_USE;
}

void replay_start(const struct image_file *trace)
{
    static struct task_group group = {.id = 1, .name = "replayer", .named = true};

    if (!read_trace(trace))
        refuse("the trace in the file archive is damaged");
    if (header.flags & REPLAY_STEPS && options.frames > MAX_STEP_FRAMES)
        refuse("the table of steps allows at most 64 frames");
    struct task *task = task_create(start_replayer);
    if (!task)
        refuse("RAM is too small for a replay");
    task_launch(task, &group);
    timer_ticks_pager = false;
}

static void log_counts(void)
{
    const struct replay_counts counts = replay_counts(current_space()->pages, start_faults);

    log_number("faults", counts.faults);
    log_number("writes", counts.writes);
}

static void log_step(void)
{
    static char buffer[REPLAY_FRAMES_BYTES];
    struct text frames = text_in(buffer, sizeof buffer);

    replay_describe_frames(current_space()->pages, options.frames, &frames);
    log_begin("step");
    log_number("ref", touches);
    log_counts();
    log_string("frames", buffer);
    log_end();
}

static void log_result(void)
{
    log_begin("replay");
    log_number("refs", touches);
    log_counts();
    log_number("ticks", pager_ticks);
    log_end();
}

static void log_choice(void *context, const struct witness_report *report)
{
    (void)context;
    log_begin("choice");
    log_string("victim", report->victim);
    log_string("why", report->why);
    log_string("cleared", report->cleared);
    log_string("written", report->written);
    log_string("peers", report->peers);
    log_end();
}

/* Whether the last batch, of one reference, loaded a page. */
static bool just_loaded(void)
{
    const uint64_t before = faults;

    faults = replay_counts(current_space()->pages, 0).faults;
    return faults != before;
}

static void after_batch(void)
{
    const uint32_t last = position - 1;
    const bool hidden = (!started || !options.load_accessed) && just_loaded();

    if (hidden)
        replay_hide_access(current_space()->tables, references[last]);
    if (needs(MM_NEEDS_REFERENCES) && (started || hidden))
        mm_reference(current_space()->pages, replay_address(references[last]),
                     header.flags & REPLAY_NEXT_USE ? references[header.refs + last] : MM_NEVER);
    if (started && options.tick_refs && touches % options.tick_refs == 0)
        tick_pager();
    if (started && header.flags & REPLAY_STEPS)
        log_step();
}

static void free_pages_before(uint32_t end)
{
    while (position < end && references[position] & REFERENCE_FREE)
        replay_free(current_space()->pages, references[position++]);
}

static void start_when_set_up(void)
{
    const uint32_t start_entries = header.flags >> REPLAY_START_SHIFT;

    free_pages_before(start_entries);
    if (position < start_entries)
        return;
    started = true;
    start_faults = faults;
    touches = 0;
    timer_ticks_pager = !options.tick_refs;
    if (header.flags & REPLAY_STEPS)
        witness_watch(current_space()->pages, log_choice, NULL);
    if (header.flags & REPLAY_STEPS && start_entries)
        log_step();
}

/* Accounts for the last batch of references, and hands over the next. Returns its length: 0 at the end. */
static uint32_t next_batch(void)
{
    if (position)
        after_batch();
    if (!started)
        start_when_set_up();
    free_pages_before(header.refs);

    /* A batch ends wherever the pager must hear of it. */
    const bool singly = !started || !options.load_accessed || needs(MM_NEEDS_REFERENCES) || header.flags & REPLAY_STEPS;
    uint32_t most = singly ? 1 : BATCH, count = 0;
    if (options.tick_refs && options.tick_refs - touches % options.tick_refs < most)
        most = options.tick_refs - touches % options.tick_refs;
    for (; count < most && position < header.refs && !(references[position] & REFERENCE_FREE); touches++)
        batch[count++] = references[position++];
    if (!count)
        log_result();
    return count;
}

void replay_call(struct registers *registers)
{
    if (registers->eax == SYS_REPLAY) {
        registers->eax = next_batch();
        return;
    }
    current->group->status = registers->ebx;
    task_leave_group();
    scheduler_leave();
}

/* ---- Recording ---- */

static reference_t *recorded;
static uint64_t recorded_count; /* those that did not fit included */

static void record(reference_t entry)
{
    if (recorded_count < options.record * BATCH)
        recorded[recorded_count] = entry;
    recorded_count++;
}

static void record_reference(mm_page_id_t page, bool write)
{
    record(page << 1 | write);
}

static void record_free(mm_page_id_t page)
{
    record(page << 1 | REFERENCE_FREE);
}

void recording_start(struct mm_config *config)
{
    if (config->replay)
        witness_prepare(config, options.load_accessed);
    if (options.record) {
        recorded = boot_pages(options.record, "record");
        config->on_reference = record_reference;
        config->on_free = record_free;
    }
}

void recording_finish(void)
{
    const uint64_t kept = recorded_count < options.record * BATCH ? recorded_count : options.record * BATCH;

    if (!options.record)
        return;
    log_begin("recording");
    log_hex("address", physical_of(recorded));
    log_number("refs", kept);
    log_number("lost", recorded_count - kept);
    log_number("window", options.window);
    log_end();
}
